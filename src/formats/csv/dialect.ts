import * as check from '../../protocol/checks.js';
import type { Suggestion } from '../format-error.js';

/** The options that say how a file is laid out. */
export type CsvSettings = Omit<Suggestion, 'encoding'>;

/** The delimiters that are taken without asking. */
export const DELIMITERS = [',', ';', '\t', '|'];

export const DELIMITER = check.rule(
  'the delimiter',
  'a string without quotes or line breaks',
  (value) => typeof value === 'string' && /^[^"\r\n\uFEFF]+$/.test(value),
);

/** The character that encloses cells, or `''` if none does. */
export const quoteOf = ({ quotes = true, quote = '"' }: CsvSettings): string => (quotes ? quote : '');

export const LINE_BREAK = /\r\n|\r|\n/;
export const END_MARK = '\x1a';

/** What starts a comment. Signs that also start cells count only before a space. */
const COMMENT = /^(?:#|\/\/|(?:%|!|;|--)(?=[ %!]|$))/;

export const commentSignOf = (line: string): string | undefined => COMMENT.exec(line)?.[0];

/** A line like `#fff,white` or `; ;x` may be a row. */
export const isClearlyComment = (line: string): boolean =>
  COMMENT.test(line) && !/^(?:#[^\s#].*[,;\t|]|;.*;)/.test(line);

// Matches what a reader might take for a delimiter, a quote, a byte-order mark or the end of the file.
// eslint-disable-next-line no-control-regex
export const NEEDS_QUOTES = /["\r\n,;\t|]|^\uFEFF|^ *'.*' *$|\x1a$/;

export const isBlank = (cell: string): boolean => cell.trim() === '';

/** How many cells a row has without the blank ones at its end. */
export const usedOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|-]/g, '\\$&');

/** How text starts that is often mistaken for CSV, and what to do with it. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\s*(?:\[\s*)?\{\s*"[^"]*"\s*:|^\s*[[{]\s*$/, 'JSON. Read it as JSON Lines or as a JSON array'],
  [/^\s*<(?:!doctype html|html[ >]|\?xml )/i, 'HTML or XML. If it was downloaded, check the address'],
];

/** What a first line shows its text to be, if not CSV. */
export const otherFormatOf = (line: string): string | undefined =>
  OTHER_FORMATS.find(([start]) => start.test(line))?.[1];
