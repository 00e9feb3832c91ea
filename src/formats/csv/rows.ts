import { generate } from '../../fusion/generate.js';
import { isBlank, usedOf } from './dialect.js';
import { columnNames } from './names.js';
import { remember, withOrder } from './order.js';

/** A row's cells, by the names in the header. */
export type CsvRow = Record<string, string>;

type Fill = (cells: readonly string[]) => CsvRow;

const ROWS_BEFORE_COMPILING = 2000;
const MOST_COMPILED_COLUMNS = 500;

/** The engine's own copy of a name. A store under any other copy has to look that up, and is never optimised. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0];

/** Which of a header's columns rows get. */
export interface Choice {
  /** The only ones to read. */
  readonly columns: readonly string[] | undefined;
  /** How many at the right are left out of the rows in which they are empty. */
  readonly spare: number;
  /** Whether some row may yet fill those, so that a copy of the file needs them. */
  readonly mayFill: boolean;
}

/** Makes objects out of cells. */
export class RowMaker {
  /** The names that every row has. */
  readonly columns: readonly string[];
  /** Marks the cells that it needs, if it does not need all. */
  readonly wanted: Uint8Array | undefined = undefined;
  private readonly places: readonly number[];
  private readonly order: readonly string[] | undefined;
  /** Copying it is quicker than building a row, and makes `__proto__` a property like any other. */
  private readonly template: CsvRow;
  /** The names, and those that long rows have needed. */
  private allNames: readonly string[];
  private compiled: Fill | undefined = undefined;
  private count = 0;

  constructor(
    readonly names: readonly string[],
    { columns, spare, mayFill }: Choice,
  ) {
    this.allNames = names;
    this.columns = (columns ?? names.slice(0, names.length - spare)).map(asKey);
    this.template = Object.fromEntries(this.columns.map((name) => [name, '']));
    const placeOf = new Map(columns === undefined ? [] : names.map((name, at) => [name, at]));
    this.places = this.columns.map((name, at) => placeOf.get(name) ?? at);
    if (columns !== undefined) this.wanted = new Uint8Array(names.length);
    for (const at of this.places) this.wanted?.fill(1, at, at + 1);
    const isMoved = remember(this.columns);
    this.order = columns === undefined && spare > 0 && mayFill ? names : isMoved ? this.columns : undefined;
  }

  /** There must be a cell for each name. */
  make(cells: readonly string[]): CsvRow {
    const row = this.compiled === undefined ? this.fill(cells) : this.compiled(cells);
    if (this.order !== undefined) withOrder(row, this.order);
    if (cells.length > this.columns.length && this.wanted === undefined) this.addUnnamed(row, cells);
    return row;
  }

  private addUnnamed(row: CsvRow, cells: readonly string[]): void {
    const used = usedOf(cells);
    if (used > this.allNames.length)
      this.allNames = columnNames([...this.allNames, ...Array<string>(used - this.allNames.length).fill('')]);
    const isLong = used > this.names.length;
    for (let at = this.columns.length; at < used; at++)
      if (isLong || !isBlank(cells[at])) row[this.allNames[at]] = cells[at];
  }

  private fill(cells: readonly string[]): CsvRow {
    if (++this.count === ROWS_BEFORE_COMPILING) this.compiled = this.compile();
    const { columns, places } = this;
    const row = { ...this.template };
    for (let at = 0; at < columns.length; at++) row[columns[at]] = cells[places[at]];
    return row;
  }

  /** The loop of `fill` as one literal, so that each store sees one name. The names go in as values, never as text. */
  private compile(): Fill | undefined {
    const { columns: names, places } = this;
    if (names.length > MOST_COMPILED_COLUMNS) return undefined;
    // Constants, which the engine folds into the literal as it would not the elements of an array.
    const keys = places.map((_, at) => `key${at}`);
    const fields = places.map((place, at) => `[${keys[at]}]: cells[${place}]`);
    return generate<Fill>(`(([${keys.join(', ')}]) => (cells) => ({ ${fields.join(', ')} }))(names)`, { names });
  }
}
