import type { Block } from '../bytes/block.js';
import * as tag from './tags.js';

/** Up to this many characters, a loop is quicker than a call into Node. */
const SHORT_LOOP = 40;
const BEYOND_LATIN1 = /[^\0-\xff]/;

/** UTF-8 would be no good: it has no form for half a surrogate pair. */
export function writeText(block: Block, text: string): void {
  const { length } = text;
  if (length <= SHORT_LOOP) {
    block.reserve(length + 1);
    const { bytes, length: start } = block;
    let bits = 0;
    for (let at = 0; at < length; at++) bits |= bytes[start + 1 + at] = text.charCodeAt(at);
    if (bits <= 0xff) {
      bytes[start] = tag.SHORT_TEXT + length;
      block.length = start + 1 + length;
      return;
    }
  }
  writeLongText(block, text);
}

function writeLongText(block: Block, text: string): void {
  const wide = BEYOND_LATIN1.test(text);
  const size = wide ? 2 * text.length : text.length;
  block.addByte(wide ? tag.UTF16 : tag.LATIN1);
  block.addInteger(size);
  block.reserve(size);
  block.length += block.bytes.write(text, block.length, size, wide ? 'utf16le' : 'latin1');
}

export function writeNumber(block: Block, number: number): void {
  if (Object.is(number | 0, number)) {
    block.addByte(tag.INTEGER);
    block.addInteger(number);
  } else {
    block.addByte(tag.FLOAT);
    block.addFloat(number);
  }
}
