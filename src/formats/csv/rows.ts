import { compileFromCells, compileFromLine, type CellMapping, type FromCells, type FromLine } from './compiled.js';
import { isBlank, quoteOf, usedOf } from './dialect.js';
import type { Layout } from './layout/layout.js';
import { columnNames } from './names.js';
import { remember, withOrder } from './order.js';

/** A row's cells, by the names in the header. */
export type CsvRow = Record<string, string>;

const ROWS_BEFORE_COMPILING = 2000;

/** The interned copy of a name. V8 never optimises a store under a string that is not interned. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0];

/** All that has been learnt about a table, as plain JSON. */
export interface CsvTable extends Layout {
  readonly names?: readonly string[];
  /** Whether it has more lines than the `SPARE_LINES` that showed which columns are empty. */
  readonly long: boolean;
}

/** Makes objects out of cells. Spare columns are left out of the rows in which they are empty. */
export class RowMaker {
  /** The names that every row has. */
  readonly columns: readonly string[];
  private readonly fields: CellMapping;
  /** The column order that is attached to rows, if writing them back would otherwise move or drop columns. */
  private readonly order: readonly string[] | undefined;
  /** Copying it is quicker than building a row, and makes `__proto__` a property like any other. */
  private readonly template: CsvRow;
  private readonly quote: string;
  /** The header's names, and those made up for the extra cells of long rows. */
  private allNames: readonly string[];
  private fromCells: FromCells | undefined = undefined;
  private fromBareLine: FromLine | undefined = undefined;
  private fromQuotedLine: FromLine | undefined = undefined;
  private count = 0;

  /** `chosen` are the only columns to read. */
  constructor(
    readonly names: readonly string[],
    private readonly chosen: readonly string[] | undefined,
    private readonly table: CsvTable,
  ) {
    const { spare, long, settings } = table;
    const columns = (this.columns = (chosen ?? names.slice(0, names.length - spare)).map(asKey));
    const placeOf = new Map(chosen && names.map((name, at) => [name, at]));
    this.fields = { names: columns, places: columns.map((name, at) => placeOf.get(name) ?? at) };
    this.template = Object.fromEntries(columns.map((name) => [name, '']));
    this.quote = quoteOf(settings);
    this.allNames = names;
    const isMoved = remember(columns);
    this.order = chosen === undefined && spare > 0 && long ? names : isMoved ? columns : undefined;
  }

  /** There must be a cell for each name. */
  make(cells: readonly string[]): CsvRow {
    const row = this.marked(this.fromCells === undefined ? this.fill(cells) : this.fromCells(cells));
    if (cells.length > this.columns.length && this.chosen === undefined) this.addUnnamed(row, cells);
    return row;
  }

  /** The fast path: makes a row straight from an ordinary line, once code has been compiled for the table. */
  makeQuickly(line: string): CsvRow | undefined {
    if (this.fromBareLine === undefined) return undefined;
    const row = this.quote !== '' && line.includes(this.quote) ? this.fromQuotedLine?.(line) : this.fromBareLine(line);
    return row === undefined ? undefined : this.marked(row);
  }

  private marked(row: CsvRow): CsvRow {
    return this.order === undefined ? row : withOrder(row, this.order);
  }

  private addUnnamed(row: CsvRow, cells: readonly string[]): void {
    const used = usedOf(cells);
    const lacking = used - this.allNames.length;
    if (lacking > 0) this.allNames = columnNames([...this.allNames, ...Array<string>(lacking).fill('')]);
    const isLong = used > this.names.length;
    for (let at = this.columns.length; at < used; at++) {
      if (isLong || !isBlank(cells[at])) row[this.allNames[at]] = cells[at];
    }
  }

  private fill(cells: readonly string[]): CsvRow {
    if (++this.count === ROWS_BEFORE_COMPILING) this.compile();
    const { names, places } = this.fields;
    const row = { ...this.template };
    for (let at = 0; at < names.length; at++) row[names[at]] = cells[places[at]];
    return row;
  }

  private compile(): void {
    const { settings, width, otherWidth } = this.table;
    const emptyFrom = this.chosen === undefined ? this.columns.length : width;
    this.fromCells = compileFromCells(this.fields);
    const { delimiter = ',', spaced, comment, escape } = settings;
    if (delimiter.length > 1 || spaced || comment !== undefined) return;
    const lines = { delimiter, count: otherWidth, emptyFrom };
    this.fromBareLine = compileFromLine(this.fields, { ...lines, quote: '' });
    if (escape === undefined) this.fromQuotedLine = compileFromLine(this.fields, { ...lines, quote: this.quote });
  }
}
