import type { PreciseDate } from '../../formats/precise-date.js';
import type { ParquetScalar, ParquetSchema, ParquetType } from '../types.js';
import { isAbsent, kindOf } from './kinds.js';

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
function infer(all: readonly unknown[]): ParquetType {
  const kind = kindOf(all.find((value) => !isAbsent(value)));
  const values = all.filter((value) => kindOf(value) === kind);
  if (kind === 'Array') return { list: infer(values.flat()) };
  if (kind === 'Map') {
    const entries = (values as Map<unknown, unknown>[]).flatMap((map) => [...map]);
    return { map: [infer(entries.map(([key]) => key)), infer(entries.map(([, value]) => value))] };
  }
  if (kind !== 'Object') return inferScalar(values) ?? 'null';
  const struct = inferSchema(values);
  return Object.keys(struct).length > 0 ? { struct } : 'null';
}

/** Every key that any of the objects has, in the order of their first showing. */
export function inferSchema(objects: readonly unknown[]): ParquetSchema {
  const columns = new Map<string, unknown[]>();
  for (const object of objects) {
    if (kindOf(object) !== 'Object') continue;
    for (const [name, value] of Object.entries(object!)) {
      if (!columns.has(name)) columns.set(name, []);
      columns.get(name)!.push(value);
    }
  }
  return Object.fromEntries(Array.from(columns, ([name, values]) => [name, infer(values)]));
}
