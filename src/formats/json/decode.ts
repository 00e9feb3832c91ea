import * as check from '../../protocol/checks.js';
import { decoder, type Decoder, type PairDecoder, type Records } from '../decode.js';
import { ReadContext, type RecordOptions, type Typed } from '../reading.js';
import { jsonArrayFormat } from './array-parser.js';
import { jsonLinesFormat } from './lines-parser.js';
import { JSON_ARRAY_OPTIONS, JSON_LINES_OPTIONS, type JsonArrayOptions, type JsonLinesOptions } from './options.js';

/**
 * Turns chunks of bytes or text into the JSON values on their lines. Blank lines are passed over.
 * @example Flowable.just('{"a":1}\n{"a"', ':2}').compose(decodeJsonLines()); // → { a: 1 }, { a: 2 }
 * @remarks Requests a chunk when the last is used up and a record is wanted, and holds that chunk.
 */
export function decodeJsonLines<T = unknown>(
  options: JsonLinesOptions & Typed<T> & { positions: true },
): PairDecoder<T>;
export function decodeJsonLines<T = unknown>(options: JsonLinesOptions & Typed<T> & { positions?: false }): Decoder<T>;
export function decodeJsonLines<T = unknown>(options?: JsonLinesOptions): Decoder<T>;
export function decodeJsonLines(options?: JsonLinesOptions & Typed<unknown>): (chunks: never) => Records {
  const checked = check.options('decodeJsonLines', options, JSON_LINES_OPTIONS);
  return decoder(new ReadContext('decodeJsonLines', checked), jsonLinesFormat(checked));
}

/**
 * Turns chunks of bytes or text that hold one JSON array into its elements.
 * @example Flowable.just('[1, {"a"', ': 2}]').compose(decodeJsonArray()); // → 1, { a: 2 }
 * @remarks Requests a chunk when the last is used up and an element is wanted, and holds that chunk.
 */
export function decodeJsonArray<T = unknown>(
  options: JsonArrayOptions & Typed<T> & { positions: true },
): PairDecoder<T>;
export function decodeJsonArray<T = unknown>(options: JsonArrayOptions & Typed<T> & { positions?: false }): Decoder<T>;
export function decodeJsonArray<T = unknown>(options?: RecordOptions): Decoder<T>;
export function decodeJsonArray(options?: JsonArrayOptions & Typed<unknown>): (chunks: never) => Records {
  const checked = check.options('decodeJsonArray', options, JSON_ARRAY_OPTIONS);
  return decoder(new ReadContext('decodeJsonArray', checked), jsonArrayFormat(checked));
}
