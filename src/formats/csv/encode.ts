import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { encoder, NEWLINE_OPTIONS, type Encoder, type NewlineOptions, type Printer } from '../encode.js';
import { isOpaque, kindOf, toJson } from '../json/to-json.js';
import { DELIMITER, DELIMITERS, isBlank, NAMES } from './cells.js';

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

export const CSV_ENCODE_OPTIONS = {
  ...NEWLINE_OPTIONS,
  columns: NAMES,
  header: check.flag,
  delimiter: DELIMITER,
  escapeFormulas: check.flag,
  bom: check.flag,
};

const FORMULA = /^(?:[\t\r]|\s*[-+=@＝＋－＠])/;
const PLAIN_NUMBER = /^[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
// Every delimiter that a reader might guess, so that none guesses wrongly; and what a reader drops at the start.
const NEEDS_QUOTES = /["\r\n,;\t|]|^\uFEFF/;
/** Most cells need neither escaping nor quotes, and one look shows it. */
const ORDINARY = /^\w[^"\r\n,;\t|]*$/;

const escaped = (text: string): string => (FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text);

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
  private readonly delimiter: string;
  private readonly usualDelimiter: boolean;

  /** `existing` are the columns of a table that is being continued. */
  constructor(
    private readonly name: string,
    private readonly options: CsvEncodeOptions,
    private readonly existing?: readonly string[],
  ) {
    const columns = existing ?? options.columns;
    this.delimiter = options.delimiter ?? ',';
    this.usualDelimiter = DELIMITERS.includes(this.delimiter);
    this.opening = (options.bom ? '\uFEFF' : '') + (columns === undefined ? '' : this.begin(columns));
  }

  print(row: object, number: number): string {
    if (Array.isArray(row)) {
      if (row.length === (this.width ??= row.length) && row.length > 0) return this.line(row, number);
      throw new TypeError(`${this.name}: row ${number} has ${row.length} cells, but needs ${this.width || 'some'}.`);
    }
    if (typeof row !== 'object' || Symbol.iterator in row || (this.columns === undefined && number > 1)) {
      check.refuse(this.name, `row ${number}`, number > 1 ? 'like the first' : 'an object or an array', row);
    }
    if (!check.isPlainObject(row) && isOpaque(row)) {
      throw new TypeError(
        `${this.name}: row ${number} cannot be written: ${kindOf(row)} has no cells. Convert it with map.`,
      );
    }
    const header =
      this.columns === undefined ? this.begin(NAMES(this.name, Object.keys(row), "the first row's keys")) : '';
    return header + this.line(this.valuesOf(row, number), number);
  }

  private begin(columns: readonly string[]): string {
    this.columns = columns;
    this.known = new Set(columns);
    this.width = columns.length;
    return this.options.header === false ? '' : this.line(columns, 0);
  }

  private valuesOf(row: object, number: number): unknown[] {
    const columns = this.columns!;
    const keys = Object.keys(row);
    if (keys.length === columns.length && keys.every((key, at) => key === columns[at])) return Object.values(row);
    const stranger = this.options.columns === undefined ? keys.find((key) => !this.known!.has(key)) : undefined;
    if (stranger === undefined) return columns.map((column) => cellOf(row, column));
    const renamed = this.existing && namedByKeys(this.existing, keys);
    if (renamed?.includes(stranger)) {
      this.begin(renamed);
      return this.valuesOf(row, number);
    }
    const advice = 'Give columns, to say which to write.';
    throw new TypeError(`${this.name}: row ${number} has ${describe(stranger)}, which is not in the header. ${advice}`);
  }

  private line(values: readonly unknown[], number: number): string {
    const cells: string[] = [];
    for (const value of values) cells.push(this.cell(value, number));
    // Readers pass over a row of bare empty cells.
    if (cells.every(isBlank)) cells[0] = `"${cells[0]}"`;
    return cells.join(this.delimiter) + (this.options.newline ?? '\n');
  }

  private cell(value: unknown, number: number): string {
    let text = typeof value === 'string' ? value : this.textOf(value, number);
    if (this.usualDelimiter && ORDINARY.test(text)) return text;
    if (this.options.escapeFormulas !== false && typeof value !== 'number') text = escaped(text);
    const quoted = NEEDS_QUOTES.test(text) || text.includes(this.delimiter[0]);
    return quoted ? `"${text.replaceAll('"', '""')}"` : text;
  }

  private textOf(value: unknown, number: number): string {
    if (value === undefined || value === null) return '';
    if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
    const json = toJson(this.name, value, number);
    // A Date, or anything else whose JSON is a string, is that string.
    return json[0] === '"' ? (JSON.parse(json) as string) : json;
  }
}

/** A getter of the row's class counts, and what every object inherits does not. */
function cellOf(row: object, column: string): unknown {
  return column in Object.prototype && !Object.hasOwn(row, column)
    ? undefined
    : (row as Record<string, unknown>)[column];
}

/**
 * Turns objects or arrays into chunks of CSV in UTF-8, with formulas escaped.
 * @example Flowable.just({ name: 'Ada', age: 36 }).compose(encodeCsv());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 rows.
 */
export function encodeCsv(options?: CsvEncodeOptions): Encoder<object> {
  const checked = check.options('encodeCsv', options, CSV_ENCODE_OPTIONS);
  return encoder('encodeCsv', () => new CsvPrinter('encodeCsv', checked));
}
