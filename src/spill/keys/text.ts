import type { Block } from '../bytes/block.js';
import { END } from './tags.js';

// Each UTF-16 unit is written as UTF-8 would write that code point, which keeps the order of `<` and lone surrogates.
// In an array, a zero ends the text, so the units 0 and 1 are written there as 1 1 and 1 2.

/** Up to this many characters, a loop is quicker than a call into Node. */
const SHORT_LOOP = 24;
const ESCAPE = 1;
const SURROGATE = /[\ud800-\udfff]/;

export function writeKeyText(block: Block, text: string, inArray: boolean): void {
  block.reserve(3 * text.length + 1);
  const { bytes } = block;
  let at = block.length;
  if (!inArray && text.length > SHORT_LOOP) {
    const size = bytes.write(text, at);
    block.length += size;
    if (size === text.length || !SURROGATE.test(text)) return;
  }
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit <= ESCAPE && inArray) {
      bytes[at++] = ESCAPE;
      bytes[at++] = unit + 1;
    } else if (unit < 0x80) {
      bytes[at++] = unit;
    } else {
      if (unit >= 0x800) bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = unit >= 0x800 ? 0x80 | ((unit >> 6) & 0x3f) : 0xc0 | (unit >> 6);
      bytes[at++] = 0x80 | (unit & 0x3f);
    }
  }
  if (inArray) bytes[at++] = END;
  block.length = at;
}

export function readKeyText(bytes: Buffer, from: number, to: number, inArray: boolean): string {
  const text = bytes.toString('utf8', from, to);
  if (!text.includes('\ufffd') && !(inArray && text.includes('\x01'))) return text;
  const units = Buffer.allocUnsafe(2 * (to - from));
  let size = 0;
  while (from < to) {
    let unit = bytes[from++];
    if (unit === ESCAPE && inArray) unit = bytes[from++] - 1;
    else if (unit >= 0xe0) unit = ((unit & 0x0f) << 12) | ((bytes[from++] & 0x3f) << 6) | (bytes[from++] & 0x3f);
    else if (unit >= 0xc0) unit = ((unit & 0x1f) << 6) | (bytes[from++] & 0x3f);
    size = units.writeUInt16LE(unit, size);
  }
  return units.toString('utf16le', 0, size);
}
