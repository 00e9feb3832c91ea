import * as check from '../../protocol/checks.js';
import { decoder, type Decoder, type PairDecoder, type Records } from '../decode.js';
import { ReadContext, type Typed } from '../reading.js';
import { consistent, CSV_OPTIONS, type CsvItem, type CsvOptions, type TypedCsvOptions } from './options.js';
import { CsvParser } from './parser.js';
import type { CsvRow } from './rows.js';

/**
 * Turns chunks of bytes or text into CSV rows, whose cells stay strings unless a `schema` converts them.
 * @example Flowable.just('name;age\nAda;', '36\n').compose(decodeCsv()); // → { name: 'Ada', age: '36' }
 * @remarks Requests a chunk when the last is used up and a row is wanted. Holds that chunk, and at first up to 300 lines.
 */
export function decodeCsv<
  C extends string = string,
  H extends CsvOptions['header'] = undefined,
  G extends boolean = false,
  T = CsvItem<C, H, G>,
>(options: TypedCsvOptions<C, H, G, T> & { positions: true }): PairDecoder<NoInfer<T>>;
export function decodeCsv<
  C extends string = string,
  H extends CsvOptions['header'] = undefined,
  G extends boolean = false,
  T = CsvItem<C, H, G>,
>(options: TypedCsvOptions<C, H, G, T> & { positions?: false }): Decoder<NoInfer<T>>;
export function decodeCsv(options: CsvOptions & { header: false }): Decoder<string[]>;
export function decodeCsv(options?: CsvOptions & { header?: true | readonly string[] }): Decoder<CsvRow>;
export function decodeCsv(options?: CsvOptions): Decoder<CsvRow | string[]>;
export function decodeCsv(options?: CsvOptions & Typed<unknown>): (chunks: never) => Records {
  const checked = consistent('decodeCsv', check.options('decodeCsv', options, CSV_OPTIONS));
  return decoder(new ReadContext('decodeCsv', checked), (reading, from) => new CsvParser(reading, checked, from));
}
