import { Readable } from 'node:stream';

export const from = (array) => Readable.from(array);
export const just = (item) => [item];
export const map = (stream, fn) => stream.map(fn);
export const filter = (stream, fn) => stream.filter(fn);
export const skip = (stream, count) => stream.drop(count);
export const take = (stream, count) => stream.take(count);
export const concatMap = (stream, fn) => stream.flatMap(fn);
export const flatMap = concatMap;
export const mapAsync = (stream, fn, concurrency) => stream.map(fn, { concurrency });
export const reduce = (stream, fn, seed) => stream.reduce(fn, seed);
export const each = (stream, fn) => stream.forEach(fn);
