import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { TYPED_OPTIONS, type RecordOptions, type Typed } from '../reading.js';
import { DELIMITER } from './dialect.js';
import { NAMES } from './names.js';
import type { CsvRow } from './rows.js';

export interface CsvOptions extends RecordOptions {
  /** What stands between cells. Default: what a `sep=` line says, or a comma, semicolon, tab or pipe, detected. */
  delimiter?: string;
  /**
   * `true`: the first row names the columns. For input without such a row, `false` gives arrays, and an array of
   * names gives objects. Default: as `true`, but a first row that looks like data is an error.
   */
  header?: boolean | readonly string[];
  /** How many lines stand above the table. Default: titles and comments are detected. */
  skipLines?: number;
  /** With `false`, a `"` is a character like any other, as in many tab-separated exports. Default: true. */
  quotes?: boolean;
  /** The character that encloses cells. Default: `'"'`. */
  quote?: string;
  /** What stands before a quote inside a quoted cell, or `false` if nothing does. Default: another quote. */
  escape?: string | false;
  /** Lines that start with this are passed over, wherever they stand. */
  comment?: string;
  /** Whether a space after a delimiter is dropped; between cells cut at spaces, any number. Default: detected. */
  spaced?: boolean;
  /** Whether short rows are padded and long ones keep their extra cells. Default: false, and either is an error. */
  ragged?: boolean;
  /** Whether rows of empty cells are kept. Default: false. */
  keepEmptyRows?: boolean;
  /** Whether the `'` that `writeCsv` puts before a formula is taken off. Default: false. */
  unescapeFormulas?: boolean;
  /** The only columns to read, in the order that rows are to have. One that the header lacks is an error. */
  columns?: readonly string[];
  /** Whether a suggestion is taken, where it would otherwise come with an error. Default: false. */
  guess?: boolean;
}

/** Options as the type of the items is inferred from them: columns `C`, header `H`, guess `G`, and a schema of `T`. */
export type TypedCsvOptions<C extends string, H, G, T> = CsvOptions &
  Typed<T> & { columns?: readonly C[]; header?: H; guess?: G };

/** What is read without a schema. A guess may find that there is no header. */
export type CsvItem<C extends string, H, G> = H extends false
  ? string[]
  : [H, G, string] extends [undefined, true, C]
    ? CsvRow | string[]
    : Record<C, string>;

const HEADER: check.Check = (name, value, label) =>
  Array.isArray(value) ? NAMES(name, value, label) : check.flag(name, value, `${label}, unless an array of names,`);

const isSign = (value: unknown): boolean => typeof value === 'string' && /^\S$/.test(value);

export const CSV_OPTIONS = {
  ...TYPED_OPTIONS,
  delimiter: DELIMITER,
  header: HEADER,
  skipLines: check.index,
  quotes: check.flag,
  quote: check.rule('the quote', 'one character (for none, set quotes: false)', isSign),
  escape: check.rule('the escape', 'one character, or false', (value) => value === false || isSign(value)),
  comment: check.rule(
    'the comment',
    'the start of a line, like "#"',
    (sign) => typeof sign === 'string' && /^.+$/.test(sign),
  ),
  spaced: check.flag,
  ragged: check.flag,
  keepEmptyRows: check.flag,
  unescapeFormulas: check.flag,
  columns: NAMES,
  guess: check.flag,
};

/** Refuses options that are each good, but cannot hold together. */
export function consistent<O extends CsvOptions>(name: string, options: O): O {
  const { delimiter = '', quote, quotes, escape, header, columns } = options;
  const shared = [quote, escape].find((sign) => typeof sign === 'string' && delimiter.includes(sign));
  const unnamed = typeof header === 'object' ? columns?.find((column) => !header.includes(column)) : undefined;
  const conflict =
    (shared !== undefined && `${describe(shared)} is in the delimiter, so it cannot be the quote or the escape.`) ||
    (quotes === false && quote !== undefined && 'quote is given, but quotes is false. Give only one.') ||
    (header === false && columns !== undefined && 'columns needs names. Set header to the names of all columns.') ||
    (unnamed !== undefined && `columns has ${describe(unnamed)}, which is not among the names in header.`);
  if (conflict) throw new TypeError(`${name}: ${conflict}`);
  return options;
}
