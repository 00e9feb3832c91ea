import type { PreciseDate } from '../../formats/precise-date.js';
import { kindOf } from '../../protocol/kind.js';
import { ParquetFault } from '../error.js';
import type { ParquetScalar, ParquetSchema, ParquetType } from '../types.js';
import { isAbsent, pathTo } from './kinds.js';

/** The scalar type for values, of which the first decides the kind. A number is a double, since the next may not be whole. */
export function inferScalar(values: readonly unknown[]): ParquetScalar | undefined {
  switch (kindOf(values[0])) {
    case 'Boolean':
      return 'boolean';
    case 'Number':
      return 'double';
    case 'BigInt':
      return values.some((n) => typeof n === 'bigint' && n >= 2n ** 63n) ? 'uint64' : 'int64';
    case 'String':
      return 'string';
    case 'Uint8Array':
      return 'binary';
    case 'Date':
      return values.some((date) => (date as PreciseDate).nanoseconds % 1000 > 0) ? 'timestamp(9)' : 'timestamp';
  }
  return undefined;
}

/** Values that differ in kind from the first are passed over here, and are refused when they are written. */
function infer(all: readonly unknown[], path: string): ParquetType {
  const kind = kindOf(all.find((value) => !isAbsent(value)));
  const values = all.filter((value) => kindOf(value) === kind);
  if (kind === 'Array') return { list: infer(values.flat(), path) };
  if (kind === 'Map') {
    const maps = values as Map<unknown, unknown>[];
    const [keys, parts] = [maps.flatMap((map) => [...map.keys()]), maps.flatMap((map) => [...map.values()])];
    return { map: [infer(keys, path), infer(parts, path)] };
  }
  if (kind !== 'Object') return inferScalar(values) ?? 'null';
  const struct = inferSchema(values, path);
  return Object.keys(struct).length > 0 ? { struct } : 'null';
}

const MANY_KEYS = 1000;

/** Every key that any of the objects has, in the order of their first showing. */
export function inferSchema(objects: readonly unknown[], path?: string): ParquetSchema {
  const columns = new Map<string, unknown[]>();
  let widest = 0;
  for (const object of objects) {
    if (kindOf(object) !== 'Object') continue;
    const entries = Object.entries(object!);
    widest = Math.max(widest, entries.length);
    for (const [name, value] of entries) {
      if (!columns.has(name)) columns.set(name, []);
      columns.get(name)!.push(value);
    }
  }
  // Keys that are data would make a column for each, and a null in it for every row.
  if (columns.size > Math.max(MANY_KEYS, 10 * widest)) {
    const advice = 'Put such keys in a Map, or give a schema.';
    throw new ParquetFault(`the objects have ${columns.size} different keys, and each only a few. ${advice}`, path);
  }
  return Object.fromEntries(Array.from(columns, ([name, values]) => [name, infer(values, pathTo(path, name))]));
}
