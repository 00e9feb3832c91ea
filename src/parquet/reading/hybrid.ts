import { readVarInt } from 'hyparquet/src/thrift.js';
import type { DataReader } from 'hyparquet/src/types.js';

export const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

/**
 * Decodes `count` numbers of `width` bits, which come as runs and as packed groups of eight. The library's decoder
 * trusts a run's length, so one damaged byte there ends the process.
 */
export function decodeHybrid(bytes: Uint8Array, width: number, count: number): Int32Array {
  if (!(width <= 32)) throw new Error('a page has an impossible bit width');
  const numbers = new Int32Array(count);
  const reader = readerOf(bytes);
  for (let at = 0; at < count && width > 0;) {
    const header = readVarInt(reader) >>> 0;
    const packed = (header & 1) === 1;
    const end = Math.min(count, at + (header >>> 1) * (packed ? 8 : 1));
    const length = Math.ceil(((packed ? end - at : 1) * width) / 8);
    if (reader.offset + length > bytes.length) throw new Error('a page stops short');
    unpack(bytes, reader.offset, width, numbers, at, packed ? end : Math.min(at + 1, end));
    if (!packed) numbers.fill(numbers[at], at, end);
    reader.offset += length;
    at = end;
  }
  return numbers;
}

function unpack(bytes: Uint8Array, from: number, width: number, numbers: Int32Array, at: number, end: number): void {
  const mask = width === 32 ? -1 : 2 ** width - 1;
  for (let shift = 0; at < end; at++) {
    let number = bytes[from] >>> shift;
    for (let bits = 8 - shift, next = from + 1; bits < width; bits += 8) number |= bytes[next++] << bits;
    numbers[at] = number & mask;
    shift += width;
    from += shift >>> 3;
    shift &= 7;
  }
}
