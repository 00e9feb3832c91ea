import * as check from '../../protocol/checks.js';
import { encoder, NEWLINE_OPTIONS, type Encoder, type NewlineOptions, type Printer } from '../encode.js';
import { JsonLinePrinter } from './printer.js';

export function jsonPrinter(name: string, { newline = '\n' }: NewlineOptions): Printer<unknown> {
  return new JsonLinePrinter(name, newline);
}

/**
 * Turns values into chunks of UTF-8, with one line of JSON for each.
 * @example Flowable.just({ a: 1 }).compose(encodeJsonLines());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 records.
 */
export function encodeJsonLines(options?: NewlineOptions): Encoder<unknown> {
  const checked = check.options('encodeJsonLines', options, NEWLINE_OPTIONS);
  return encoder('encodeJsonLines', () => jsonPrinter('encodeJsonLines', checked));
}
