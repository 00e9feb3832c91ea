import { PrintableRejection } from '../../operators/rejecting/rejection.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import type { ByteWriter } from '../byte-writer.js';
import type { NewlineOptions, Printer } from '../encode.js';
import { isOpaque, kindOf } from '../json/to-json.js';
import { CellPrinter } from './cell-printer.js';
import { escaped } from './formulas.js';
import { mayBeMistaken } from './layout/mistaken.js';
import { nameAt } from './names.js';
import { areSame, keysOf, orderOf } from './order.js';

export interface CsvEncodeOptions extends NewlineOptions {
  /** The columns, in order; other properties are left out. Default: those of the first row, and others are an error. */
  columns?: readonly string[];
  /** Whether the first line names the columns. Default: true, except for arrays without `columns`. */
  header?: boolean;
  /** What stands between cells. Default: a comma. */
  delimiter?: string;
  /** Whether a `'` is put before text that a spreadsheet would run as a formula. Default: true. */
  escapeFormulas?: boolean;
  /** Whether to start with a byte-order mark, by which Excel knows UTF-8. Default: false. */
  bom?: boolean;
}

/** A file's column names, with each that is one of `keys` in its written form (escaped, trimmed) put back as that key. */
export function namedByKeys(names: readonly string[], keys: readonly string[]): string[] {
  const others = keys.filter((key) => !names.includes(key));
  const keyOf = (name: string): string | undefined =>
    others.find((key) => key.trim() === name || escaped(key).trim() === name);
  return names.map((name) => (keys.includes(name) ? name : (keyOf(name) ?? name)));
}

export class CsvPrinter implements Printer<object> {
  readonly opening: string;
  columns: readonly string[] | undefined = undefined;
  private known: ReadonlySet<string> | undefined = undefined;
  private width: number | undefined = undefined;
  private readonly cells: CellPrinter;
  private readonly newline: string;

  /** `existing` are the columns of a table that is being continued. */
  constructor(
    private readonly name: string,
    private readonly options: CsvEncodeOptions,
    private readonly existing?: readonly string[],
  ) {
    const columns = existing ?? options.columns;
    this.cells = new CellPrinter(name, options.delimiter ?? ',', options.escapeFormulas ?? true);
    this.newline = options.newline ?? '\n';
    if (columns !== undefined) this.begin(columns);
    this.opening = (options.bom ? '\uFEFF' : '') + (columns === undefined ? '' : this.header(columns));
  }

  /** For a row that has just the columns, in order. */
  put(row: object, number: number, bytes: ByteWriter): boolean {
    const { columns, cells, newline } = this;
    if (columns === undefined || !cells.usualDelimiter || typeof row !== 'object' || row.constructor !== Object)
      return false;
    const delimiter = cells.delimiter.charCodeAt(0);
    const start = bytes.length;
    let count = 0;
    for (const key in row) {
      if (count === columns.length || key !== columns[count]) return false;
      if (count++ > 0) bytes.byte(delimiter);
      if (!cells.put(row[key as keyof object], number, bytes)) return false;
    }
    const isEmpty = bytes.length - start < count;
    for (let at = 0; at < newline.length; at++) bytes.byte(newline.charCodeAt(at));
    return count === columns.length && !isEmpty;
  }

  print(row: object, number: number): string {
    if (Array.isArray(row)) {
      if (row.length === (this.width ??= row.length) && row.length > 0)
        return this.cells.record(row, number) + this.newline;
      throw new TypeError(`${this.name}: row ${number} has ${row.length} cells, but needs ${this.width || 'some'}.`);
    }
    row = this.plainOf(row, number);
    if (this.columns !== undefined) return this.cells.record(this.valuesOf(row, number), number) + this.newline;
    const keys = keysOf(row);
    if (keys.length === 0) {
      throw new TypeError(
        `${this.name}: the first row has no properties to name the columns by. Give columns, or leave that row out.`,
      );
    }
    // Unnamed columns that the row's file has at its right, and that later rows may fill.
    const unnamed =
      orderOf(row)?.filter((name, at) => at >= keys.length && name === nameAt(at) && !(name in row)) ?? [];
    this.begin([...keys, ...unnamed]);
    const text = this.cells.record(this.valuesOf(row, number), number);
    return this.header([...keys, ...unnamed.map(() => '')], text) + text + this.newline;
  }

  private plainOf(row: object, number: number): object {
    if (typeof row !== 'object' || Symbol.iterator in row || (this.columns === undefined && number > 1)) {
      check.refuse(this.name, `row ${number}`, number > 1 ? 'like the first' : 'an object or an array', row);
    }
    if (check.isPlainObject(row)) return row;
    if (!isOpaque(row)) return row instanceof PrintableRejection ? row.toJSON() : row;
    throw new TypeError(
      `${this.name}: row ${number} cannot be written: ${kindOf(row)} has no cells. Convert it with map.`,
    );
  }

  private begin(columns: readonly string[]): void {
    this.columns = columns;
    this.known = new Set(columns);
    this.width = columns.length;
  }

  private header(names: readonly string[], firstRow?: string): string {
    const { cells } = this;
    if (this.options.header === false) return '';
    const text = cells.record(names, 0);
    const isMarked = cells.usualDelimiter && mayBeMistaken(text, firstRow, cells.delimiter);
    return (isMarked ? cells.quotedRecord(names, 0) : text) + this.newline;
  }

  private valuesOf(row: object, number: number): unknown[] {
    const columns = this.columns!;
    const keys = Object.keys(row);
    if (areSame(keys, columns)) return Object.values(row);
    const strangers = this.options.columns === undefined ? keys.filter((key) => !this.known!.has(key)) : [];
    // The extra cells of a long row go back where they were.
    if (strangers.every((key, at) => key === nameAt(columns.length + at)))
      return [...columns, ...strangers].map((column) => cellOf(row, column));
    const renamed = this.existing && namedByKeys(this.existing, keys);
    if (renamed?.includes(strangers[0])) {
      this.begin(renamed);
      return this.valuesOf(row, number);
    }
    const advice = 'Give columns, to say which to write.';
    throw new TypeError(
      `${this.name}: row ${number} has ${describe(strangers[0])}, which is not in the header. ${advice}`,
    );
  }
}

/** A getter of the row's class counts, and what every object inherits does not. */
function cellOf(row: object, column: string): unknown {
  return column in Object.prototype && !Object.hasOwn(row, column)
    ? undefined
    : (row as Record<string, unknown>)[column];
}
