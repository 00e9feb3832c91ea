import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { DataReader, Encoding, SchemaElement } from 'hyparquet/src/types.js';
import { ParquetFault } from '../error.js';
import { decodeHybrid, readerOf } from './hybrid.js';

/** Gives a page's stored values in turn. Byte strings are cut out only then, since an object for each is heavy. */
export type Values = () => unknown;

/** Takes one byte string out of a page. */
export type Cut = (bytes: Buffer, start: number, end: number) => unknown;

const view: Cut = (bytes, start, end) => bytes.subarray(start, end);

const WIDTHS: Record<string, number> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 };

function inTurn(values: ArrayLike<unknown>, at = 0): Values {
  return () => values[at++];
}

function need(bytes: Buffer, length: number): void {
  if (!(length <= bytes.length)) throw new Error('a page stops short');
}

export function valuesOf(bytes: Buffer, encoding: Encoding, count: number, element: SchemaElement, cut = view): Values {
  if (count === 0) return inTurn([]);
  const reader = readerOf(bytes);
  switch (encoding) {
    case 'PLAIN':
      return plain(bytes, count, element, cut);
    case 'RLE':
      return inTurn(decodeHybrid(bytes.subarray(4), 1, count));
    case 'BYTE_STREAM_SPLIT':
      return plain(interleaved(bytes, count, widthOf(element)), count, element, cut);
    case 'DELTA_BINARY_PACKED':
      return inTurn(deltas(reader, element.type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count)));
    case 'DELTA_LENGTH_BYTE_ARRAY':
      return byLengths(bytes, reader, count, cut);
    case 'DELTA_BYTE_ARRAY':
      return byPrefixes(bytes, reader, count, cut);
    case 'ALP':
      return inTurn(alpDecode(reader, count, element.type!));
  }
  throw new ParquetFault(`its encoding is ${encoding ?? 'unknown'}, which cannot be read here.`);
}

const widthOf = ({ type, type_length }: SchemaElement): number => WIDTHS[type!] ?? type_length;

function plain(bytes: Buffer, count: number, element: SchemaElement, cut: Cut): Values {
  let at = 0;
  if (element.type === 'BOOLEAN') {
    need(bytes, count / 8);
    return () => (bytes[at >>> 3] >>> (at++ & 7)) & 1;
  }
  if (element.type === 'BYTE_ARRAY') {
    return () => {
      const start = at + 4;
      need(bytes, (at = start + bytes.readUInt32LE(at)));
      return cut(bytes, start, at);
    };
  }
  const width = widthOf(element);
  need(bytes, count * width);
  if (element.type === 'FIXED_LEN_BYTE_ARRAY' || element.type === 'INT96') return () => cut(bytes, at, (at += width));
  return inTurn(readPlain(readerOf(bytes), element.type!, count, width));
}

/** Puts together values that are stored as all their first bytes, then all their second bytes, and so on. */
function interleaved(streams: Buffer, count: number, width: number): Buffer {
  need(streams, count * width);
  const bytes = Buffer.allocUnsafeSlow(count * width);
  for (let stream = 0, from = 0; stream < width; stream++) {
    for (let to = stream; to < bytes.length; to += width) bytes[to] = streams[from++];
  }
  return bytes;
}

function deltas<A extends Int32Array | BigInt64Array>(reader: DataReader, numbers: A): A {
  deltaBinaryUnpack(reader, numbers.length, numbers);
  return numbers;
}

function byLengths(bytes: Buffer, reader: DataReader, count: number, cut: Cut): Values {
  const lengths = deltas(reader, new Int32Array(count));
  let [index, at] = [0, reader.offset];
  return () => {
    const start = at;
    need(bytes, (at += lengths[index++] >>> 0));
    return cut(bytes, start, at);
  };
}

/** Each value shares its start with the one before. */
function byPrefixes(bytes: Buffer, reader: DataReader, count: number, cut: Cut): Values {
  const prefixes = deltas(reader, new Int32Array(count));
  const suffixes = byLengths(bytes, reader, count, view);
  let [index, last] = [0, Buffer.alloc(0)];
  return () => {
    const prefix = prefixes[index++] >>> 0;
    need(last, prefix);
    last = Buffer.concat([last.subarray(0, prefix), suffixes() as Buffer]);
    return cut(last, 0, last.length);
  };
}
