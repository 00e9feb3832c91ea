import { asRecords, decode, withoutRejects, type Records } from '../../../formats/decode.js';
import type { Format } from '../../../formats/parser.js';
import { JsonArray } from '../../../formats/json/array.js';
import { JSON_LINES_OPTIONS, jsonLinesFormat, type JsonLinesOptions } from '../../../formats/json/lines.js';
import { LINES } from '../../../formats/text/lines.js';
import {
  Reading,
  RECORD_OPTIONS,
  TEXT_OPTIONS,
  type RecordOptions,
  type TextOptions,
  type Typed,
} from '../../../formats/reading.js';
import * as check from '../../../protocol/checks.js';
import { defer } from '../../../sources/defer.js';
import { Flowable } from '../../../streams/index.js';
import { bytesOf, shownAs } from './bytes.js';
import { hasGzipName, toPath, type FilePath } from '../location.js';

/** What a reader takes: a path, a file URL, or standard input as `'-'` or `process.stdin`. */
export type FileInput = FilePath | typeof process.stdin;

export interface ReadBytesOptions {
  /** Whether a gzip file is decompressed. Default: if its name ends in `.gz`, as `writeBytes` compresses. */
  gzip?: boolean;
}

function locate(name: string, input: FileInput): string {
  // Asking for `process.stdin` sets it up, so that is not done for a path.
  if (typeof input === 'object' && !(input instanceof URL) && input === process.stdin) return '-';
  const path = toPath(name, input as FilePath);
  return path === '/dev/stdin' ? '-' : path;
}

/** What a reader takes. */
export type Files = FileInput;

export interface FileOptions {
  /** The member to read, in a zip archive that has several. */
  entry?: string;
}

export const FILE_OPTIONS = { entry: check.text };

/** `R` is the kind of stream that the options call for. */
export function readRecords<T, R extends Records = Flowable<T>>(
  name: string,
  input: Files,
  options: RecordOptions & Typed<unknown> & FileOptions,
  format: Format<T>,
): R {
  const path = locate(name, input);
  const assembled = new Reading(name, options);
  const records = defer(name, () => {
    const reading = assembled.anew(shownAs(path));
    return decode(bytesOf(name, path, { gzip: true, lent: true }), reading, format(reading));
  });
  return asRecords(withoutRejects(records, assembled), options) as R;
}

/**
 * Reads a file in chunks, anew for each subscriber.
 * @example readBytes('photo.jpg').reduce((size, chunk) => size + chunk.length, 0);
 * @remarks Reads one chunk of up to 256 KB for each unit of demand, and closes the file however the stream ends.
 */
export function readBytes(input: FileInput, options?: ReadBytesOptions): Flowable<Uint8Array<ArrayBuffer>> {
  const path = locate('readBytes', input);
  const { gzip = hasGzipName(path) } = check.options('readBytes', options, { gzip: check.flag });
  return new Flowable(bytesOf('readBytes', path, { gzip, lent: false }));
}

/**
 * Reads the lines of a text file, which may be gzipped.
 * @example readLines('server.log').filter((line) => line.includes('ERROR')).take(10);
 * @remarks Reads a chunk when the last is used up and a line is wanted, and closes the file however the stream ends.
 */
export function readLines(input: FileInput, options?: TextOptions): Flowable<string> {
  return readRecords('readLines', input, check.options('readLines', options, TEXT_OPTIONS), LINES);
}

/**
 * Reads the values of a JSON Lines file, which may be gzipped. `T` is taken on trust.
 * @example readJsonLines<{ level: string }>('events.jsonl.gz').filter((event) => event.level === 'error');
 * @remarks Reads a chunk when the last is used up and a value is wanted, and closes the file however the stream ends.
 */
export function readJsonLines<T = unknown>(input: FileInput, options?: JsonLinesOptions): Flowable<T> {
  const checked = check.options('readJsonLines', options, JSON_LINES_OPTIONS);
  return readRecords('readJsonLines', input, checked, jsonLinesFormat<T>(checked));
}

/**
 * Reads the elements of a file that is one JSON array, and may be gzipped. `T` is taken on trust.
 * @example readJsonArray('export.json').count();
 * @remarks Reads a chunk when the last is used up and an element is wanted, and closes the file however the stream ends.
 */
export function readJsonArray<T = unknown>(input: FileInput, options?: RecordOptions): Flowable<T> {
  const checked = check.options('readJsonArray', options, RECORD_OPTIONS);
  return readRecords('readJsonArray', input, checked, (reading) => new JsonArray<T>(reading));
}
