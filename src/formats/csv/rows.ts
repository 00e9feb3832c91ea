import { generate } from '../../fusion/generate.js';
import { isBlank } from './cells.js';

/** A row's cells, by the names in the header. */
export type CsvRow = Record<string, string>;

type Fill = (cells: readonly string[]) => CsvRow;

const ROWS_BEFORE_COMPILING = 2000;
const MOST_COMPILED_COLUMNS = 500;

/** The engine's own copy of a name. A store under any other copy has to look that up, and is never optimised. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0];

/** Makes objects out of cells. */
export class RowMaker {
  /** Copying it is quicker than building a row, and makes `__proto__` a property like any other. */
  private readonly template: CsvRow;
  private readonly fixed: readonly string[];
  private compiled: Fill | undefined = undefined;
  private count = 0;

  /** The last `spare` columns are left out of the rows in which they are empty. */
  constructor(
    readonly names: readonly string[],
    spare: number,
  ) {
    this.fixed = names.slice(0, names.length - spare).map(asKey);
    this.template = Object.fromEntries(this.fixed.map((name) => [name, '']));
  }

  make(cells: readonly string[]): CsvRow {
    const row = this.compiled === undefined ? this.fill(cells) : this.compiled(cells);
    for (let at = this.fixed.length; at < cells.length; at++) if (!isBlank(cells[at])) row[this.names[at]] = cells[at];
    return row;
  }

  private fill(cells: readonly string[]): CsvRow {
    if (++this.count === ROWS_BEFORE_COMPILING) this.compiled = this.compile();
    const { fixed } = this;
    const row = { ...this.template };
    for (let at = 0; at < fixed.length; at++) row[fixed[at]] = cells[at];
    return row;
  }

  /** The loop of `fill` as one literal, so that each store sees one name. The names go in as values, never as text. */
  private compile(): Fill | undefined {
    const { fixed: names } = this;
    if (names.length > MOST_COMPILED_COLUMNS) return undefined;
    const fields = names.map((_, at) => `[names[${at}]]: cells[${at}]`);
    return generate<Fill>(`(cells) => ({ ${fields.join(', ')} })`, { names });
  }
}
