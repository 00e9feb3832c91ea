import { isDate, isMap, isSet } from 'node:util/types';
import { isPlainObject } from '../../protocol/kind.js';

/** Deeper than this, an item is not looked into, which also ends a cycle. */
const DEPTH = 6;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/** The last key seen at each position, with its hash, since the rows of a table all have the same. */
const keys = new Array<string | undefined>(64).fill(undefined);
const keyHashes = new Int32Array(keys.length);

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return ((product ^ (product >>> 15)) + 1) | 0;
}

function mixText(hash: number, text: string): number {
  let at = 1;
  for (; at < text.length; at += 2) hash = mix(hash, text.charCodeAt(at - 1) | (text.charCodeAt(at) << 16));
  return mix(at === text.length ? mix(hash, text.charCodeAt(at - 1)) : hash, text.length);
}

function mixObject(hash: number, object: object, depth: number): number {
  if (isPlainObject(object)) return mixFields(hash, object, depth);
  if (Array.isArray(object) || isMap(object) || isSet(object)) {
    for (const member of object) hash = digest(hash, member, depth);
    return mix(hash, -1);
  }
  if (isDate(object)) return digest(hash, object.getTime());
  if (!ArrayBuffer.isView(object)) return mixFields(hash, object, 0);
  const bytes = new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
  for (let at = 0; at < bytes.length; at++) hash = mix(hash, bytes[at]);
  return hash;
}

function mixFields(hash: number, object: object, depth: number): number {
  let at = 0;
  for (const key in object) {
    const slot = at++ % keys.length;
    if (keys[slot] !== key) keyHashes[slot] = mixText(0, (keys[slot] = key));
    hash = digest(mix(hash, keyHashes[slot]), (object as Record<string, unknown>)[key], depth);
  }
  return mix(hash, -2);
}

/**
 * Adds a value to a 32-bit hash, which is to notice a change, not to withstand an attack. Of an instance of a class it
 * takes only the primitive fields, since the others may lead to a connection or the like.
 */
export function digest(hash: number, value: unknown, depth = DEPTH): number {
  if (typeof value === 'string') return mixText(hash, value);
  if (typeof value === 'number' && !Number.isNaN(value)) {
    float[0] = value;
    return mix(mix(hash, halves[0]), halves[1]);
  }
  if (typeof value === 'object' && value !== null) return depth === 0 ? hash : mixObject(hash, value, depth - 1);
  return typeof value === 'function' ? hash : mixText(~hash, String(value));
}
