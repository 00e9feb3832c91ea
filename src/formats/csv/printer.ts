import { PrintableRejection } from '../../operators/rejecting/rejection.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { isPlainObject } from '../../protocol/kind.js';
import type { ByteWriter } from '../byte-writer.js';
import type { NewlineOptions, Printer } from '../encode.js';
import { describeOpaque, isOpaque } from '../json/to-json.js';
import { CellPrinter } from './cell-printer.js';
import { mayBeMistaken } from './layout/mistaken.js';
import { nameAt, namedByKeys } from './names.js';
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

export class CsvPrinter implements Printer<object> {
  readonly opening: string;
  columns: readonly string[] | undefined = undefined;
  /** The header, from when it is known until it has been written. */
  private unwritten: readonly string[] | undefined;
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
    // Whether other names need quotes depends on the first row.
    const isReady = columns?.every((column) => /^[a-z_]\w*$/i.test(column) && !/^(?:true|false)$/i.test(column));
    this.unwritten = options.header === false ? undefined : columns;
    this.opening = (options.bom ? '\uFEFF' : '') + (isReady ? this.header() : '');
  }

  closing(): string {
    return this.header();
  }

  /** The fast path, for a row whose keys are exactly the columns, in order. */
  put(row: object, number: number, bytes: ByteWriter): boolean {
    const { columns, cells, newline } = this;
    if (columns === undefined || this.unwritten !== undefined || !cells.usualDelimiter) return false;
    if (typeof row !== 'object' || row.constructor !== Object) return false;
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
    const values = Array.isArray(row) ? this.checked(row, number) : this.valuesOf(this.plainOf(row, number), number);
    const text = this.cells.record(values, number);
    return this.header(text) + text + this.newline;
  }

  private checked(cells: unknown[], number: number): unknown[] {
    if (cells.length === (this.width ??= cells.length) && cells.length > 0) return cells;
    throw new TypeError(`${this.name}: row ${number} has ${cells.length} cells, but needs ${this.width || 'some'}.`);
  }

  private plainOf(row: object, number: number): object {
    if (typeof row !== 'object' || Symbol.iterator in row || (this.columns === undefined && number > 1)) {
      check.refuse(this.name, `row ${number}`, number > 1 ? 'like the first' : 'an object or an array', row);
    }
    if (isPlainObject(row)) return row;
    if (!isOpaque(row)) return row instanceof PrintableRejection ? row.toJSON() : row;
    throw new TypeError(
      `${this.name}: row ${number} cannot be written: ${describeOpaque(row)} has no cells. Convert it with map.`,
    );
  }

  private begin(columns: readonly string[]): void {
    this.columns = columns;
    this.known = new Set(columns);
    this.width = columns.length;
  }

  private beginWith(row: object): readonly string[] {
    const keys = keysOf(row);
    if (keys.length === 0) {
      const advice = 'Give columns, or leave that row out.';
      throw new TypeError(`${this.name}: the first row has no properties to name the columns by. ${advice}`);
    }
    // The row's file may have unnamed columns at its right, which only later rows fill.
    const isUnfilled = (name: string, at: number): boolean =>
      name === nameAt(at) && !(name in row) && at >= keys.length;
    const unfilled = orderOf(row)?.filter(isUnfilled) ?? [];
    if (this.options.header !== false) this.unwritten = [...keys, ...unfilled.map(() => '')];
    this.begin([...keys, ...unfilled]);
    return this.columns!;
  }

  /** The header if it is due, in quotes if a reader might not know it for one. */
  private header(firstRow?: string): string {
    const { cells, unwritten: names } = this;
    if (names === undefined) return '';
    this.unwritten = undefined;
    const text = cells.record(names, 0);
    const isMarked = cells.usualDelimiter && mayBeMistaken(text, firstRow, cells.delimiter);
    return (isMarked ? cells.quotedRecord(names, 0) : text) + this.newline;
  }

  private valuesOf(row: object, number: number): unknown[] {
    const columns = this.columns ?? this.beginWith(row);
    const keys = Object.keys(row);
    if (areSame(keys, columns)) return Object.values(row);
    const unknownKeys = this.options.columns === undefined ? keys.filter((key) => !this.known!.has(key)) : [];
    // The extra cells of a long row go back where they were.
    if (unknownKeys.every((key, at) => key === nameAt(columns.length + at)))
      return [...columns, ...unknownKeys].map((column) => cellOf(row, column));
    const renamed = this.existing && namedByKeys(this.existing, keys);
    if (renamed?.includes(unknownKeys[0])) {
      this.begin(renamed);
      return this.valuesOf(row, number);
    }
    const advice = 'Give columns, to say which to write.';
    throw new TypeError(
      `${this.name}: row ${number} has ${describe(unknownKeys[0])}, which is not in the header. ${advice}`,
    );
  }
}

/** A getter of the row's class counts, and what every object inherits does not. */
function cellOf(row: object, column: string): unknown {
  return column in Object.prototype && !Object.hasOwn(row, column)
    ? undefined
    : (row as Record<string, unknown>)[column];
}
