import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { decoder, type Decoder, type PairDecoder, type Records } from '../decode.js';
import { encoder, NEWLINE_OPTIONS, type Encoder, type NewlineOptions, type Printer } from '../encode.js';
import type { Bookmark, Format } from '../parser.js';
import { ReadContext, TEXT_OPTIONS, type TextOptions } from '../reading.js';
import { LineParser } from './line-splitter.js';
import { detached } from './text.js';

class PlainLines extends LineParser<string> {
  next(): string | undefined {
    const line = this.lines.next();
    return line === undefined ? undefined : detached(line);
  }

  bookmark(): Bookmark | undefined {
    return this.lines.bookmark();
  }
}

export const LINES_OPTIONS = { ...TEXT_OPTIONS, positions: check.flag };

export const LINES: Format<string> = (reading, from) => new PlainLines(reading, from);

export function linePrinter(name: string, { newline = '\n' }: NewlineOptions): Printer<string> {
  return {
    print(line, number) {
      if (typeof line !== 'string') check.refuse(name, `line ${number}`, 'a string', line);
      if (line.includes('\n') || line.includes('\r')) {
        throw new TypeError(
          `${name}: line ${number}, ${describe(line)}, holds a line break. Split it, or use JSON Lines.`,
        );
      }
      return line + newline;
    },
  };
}

/**
 * Turns chunks of bytes or text into lines, without their LF, CRLF or CR.
 * @example Flowable.just('a\nb', 'c\n').compose(decodeLines()); // → 'a', 'bc'
 * @remarks Requests a chunk when the last is used up and a line is wanted, and holds that chunk.
 */
export function decodeLines(options: TextOptions & { positions: true }): PairDecoder<string>;
export function decodeLines(options: TextOptions & { positions?: false }): Decoder<string>;
export function decodeLines(options?: TextOptions): Decoder<string>;
export function decodeLines(options?: TextOptions & { positions?: boolean }): (chunks: never) => Records {
  return decoder(new ReadContext('decodeLines', check.options('decodeLines', options, LINES_OPTIONS)), LINES);
}

/**
 * Turns lines into chunks of UTF-8, with a line break after each.
 * @example Flowable.just('a', 'b').compose(encodeLines());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 lines.
 */
export function encodeLines(options?: NewlineOptions): Encoder<string> {
  const checked = check.options('encodeLines', options, NEWLINE_OPTIONS);
  return encoder('encodeLines', () => linePrinter('encodeLines', checked));
}
