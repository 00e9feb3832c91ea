import type { Records } from '../../formats/decode.js';
import { jsonArrayFormat } from '../../formats/json/array-parser.js';
import { jsonLinesFormat } from '../../formats/json/lines-parser.js';
import {
  JSON_ARRAY_OPTIONS,
  JSON_LINES_OPTIONS,
  type JsonArrayOptions,
  type JsonLinesOptions,
} from '../../formats/json/options.js';
import type { RecordOptions, TextOptions, Typed } from '../../formats/reading.js';
import { LINES, LINES_OPTIONS } from '../../formats/text/lines.js';
import type { Source } from '../../kit/source.js';
import { peek } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { Flowable, type BiFlowable } from '../../streams/index.js';
import { compressionByName } from '../compression/signatures.js';
import { bytesOf } from './bytes.js';
import { readFiles } from './files.js';
import { FILE_OPTIONS, type FileInput, type FileOptions, type FilePosition, type Files } from './input.js';
import { readRecords } from './records.js';
import type { OpenFile } from './sequence.js';

export interface ReadBytesOptions {
  /** Whether a gzip file is decompressed. Default: gzip and zstd are, if the name ends in `.gz` or `.zst`. */
  gzip?: boolean;
}

/**
 * Reads a file in chunks, anew for each subscriber.
 * @example readBytes('photo.jpg').reduce((size, chunk) => size + chunk.length, 0);
 * @remarks Reads one chunk of up to 256 KB for each unit of demand, and closes the file however the stream ends.
 */
export function readBytes(input: Files, options?: ReadBytesOptions & FileOptions): Flowable<Uint8Array<ArrayBuffer>>;
export function readBytes(input: FileInput, options?: ReadBytesOptions): Flowable<Uint8Array<ArrayBuffer>>;
export function readBytes(input: Files, options?: ReadBytesOptions & FileOptions): Flowable<Uint8Array<ArrayBuffer>> {
  const checked = check.options('readBytes', options, { ...FILE_OPTIONS, gzip: check.flag });
  const { gzip, entry } = checked;

  function open(path: string, start = 0): OpenFile<number> {
    const compression = gzip === undefined ? compressionByName(path) : gzip ? 'gzip' : undefined;
    const packing = entry === undefined ? compression : 'zip';
    const gauge = { done: 0, total: undefined };
    const chunks = bytesOf('readBytes', path, { packing, entry, reuseBuffers: false, start, gauge });
    let count = start;
    return { items: peek('readBytes', chunks, ({ length }) => void (count += length)), place: () => count, gauge };
  }

  const chunks = readFiles('readBytes', input, { open, options: checked });
  return new Flowable(chunks as Source<Uint8Array<ArrayBuffer>>);
}

/**
 * Reads the lines of a text file, which may be compressed.
 * @example readLines('server.log').filter((line) => line.includes('ERROR')).take(10);
 * @remarks Reads a chunk when the last is used up and a line is wanted, and closes the file however the stream ends.
 */
export function readLines(
  input: Files,
  options: TextOptions & FileOptions & { positions: true },
): BiFlowable<string, FilePosition>;
export function readLines(input: Files, options?: TextOptions & FileOptions & { positions?: false }): Flowable<string>;
export function readLines(input: FileInput, options?: TextOptions): Flowable<string>;
export function readLines(input: Files, options?: TextOptions & FileOptions & { positions?: boolean }): Records {
  const checked = check.options('readLines', options, { ...LINES_OPTIONS, ...FILE_OPTIONS });
  return readRecords('readLines', input, checked, LINES);
}

/**
 * Reads the values of a JSON Lines file, which may be compressed. Without a `schema`, `T` is taken on trust.
 * @example readJsonLines<{ level: string }>('events.jsonl.gz').filter((event) => event.level === 'error');
 * @remarks Reads a chunk when the last is used up and a value is wanted, and closes the file however the stream ends.
 */
export function readJsonLines<T = unknown>(
  input: Files,
  options: JsonLinesOptions & FileOptions & Typed<T> & { positions: true },
): BiFlowable<T, FilePosition>;
export function readJsonLines<T = unknown>(
  input: Files,
  options?: JsonLinesOptions & FileOptions & Typed<T> & { positions?: false },
): Flowable<T>;
export function readJsonLines<T = unknown>(input: FileInput, options?: JsonLinesOptions): Flowable<T>;
export function readJsonLines(input: Files, options?: JsonLinesOptions & FileOptions & Typed<unknown>): Records {
  const checked = check.options('readJsonLines', options, { ...JSON_LINES_OPTIONS, ...FILE_OPTIONS });
  return readRecords('readJsonLines', input, checked, jsonLinesFormat(checked));
}

/**
 * Reads the elements of a file that is one JSON array, and may be compressed. Without a `schema`, `T` is taken on trust.
 * @example readJsonArray('export.json').count();
 * @remarks Reads a chunk when the last is used up and an element is wanted, and closes the file however the stream ends.
 */
export function readJsonArray<T = unknown>(
  input: Files,
  options: JsonArrayOptions & FileOptions & Typed<T> & { positions: true },
): BiFlowable<T, FilePosition>;
export function readJsonArray<T = unknown>(
  input: Files,
  options?: JsonArrayOptions & FileOptions & Typed<T> & { positions?: false },
): Flowable<T>;
export function readJsonArray<T = unknown>(input: FileInput, options?: RecordOptions): Flowable<T>;
export function readJsonArray(input: Files, options?: JsonArrayOptions & FileOptions & Typed<unknown>): Records {
  const checked = check.options('readJsonArray', options, { ...JSON_ARRAY_OPTIONS, ...FILE_OPTIONS });
  return readRecords('readJsonArray', input, checked, jsonArrayFormat(checked));
}
