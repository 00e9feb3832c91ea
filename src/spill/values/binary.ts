import { isDeepStrictEqual } from 'node:util';

type Binary = ArrayBuffer | ArrayBufferView;
type ViewClass = new (buffer: ArrayBufferLike, offset?: number, length?: number) => ArrayBufferView;

export const isBinary = (value: object, kind: string): value is Binary =>
  kind === 'ArrayBuffer' || ArrayBuffer.isView(value);

export const bytesOf = (value: Binary): Uint8Array =>
  ArrayBuffer.isView(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : new Uint8Array(value);

/** Binary data of the class `kind`, with a copy of `bytes`. */
export function binaryOf(kind: string, bytes: Uint8Array): Binary {
  if (kind === 'Buffer') return Buffer.from(new Uint8Array(bytes).buffer);
  const { buffer } = new Uint8Array(bytes);
  return kind === 'ArrayBuffer' ? buffer : new (globalThis as unknown as Record<string, ViewClass>)[kind](buffer);
}

/** Whether properties have been added to it. Listing those of a typed array would make a string for every index. */
export function hasAddedProperties(value: Binary): boolean {
  if (!ArrayBuffer.isView(value) || !('BYTES_PER_ELEMENT' in value)) return Reflect.ownKeys(value).length > 0;
  const { buffer, byteOffset, length } = value as Uint8Array;
  const bare = Buffer.isBuffer(value)
    ? Buffer.from(buffer, byteOffset, length)
    : new (value.constructor as ViewClass)(buffer, byteOffset, length);
  return !isDeepStrictEqual(value, bare);
}
