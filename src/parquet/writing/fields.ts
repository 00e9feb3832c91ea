import * as check from '../../protocol/checks.js';
import { isPlainObject, kindOf } from '../../protocol/kind.js';
import { ParquetFault } from '../error.js';
import type { ParquetSchema, ParquetType } from '../types.js';
import { inferScalar } from './infer.js';
import { isAbsent, pathTo, shown } from './kinds.js';
import type { SchemaElement } from './scalar.js';
import { scalarOf } from './scalars.js';

/** Writes a column, or a nested part of one. */
export interface FieldWriter {
  /** Checks a value that is there, and gives it as the library takes it. */
  store(value: unknown): unknown;
  /** Its part of the file's schema. */
  elements(name: string, repetition_type: 'OPTIONAL' | 'REQUIRED'): SchemaElement[];
}

const stored = (field: FieldWriter, value: unknown): unknown => (isAbsent(value) ? null : field.store(value));

const TYPES = 'a type such as "string", "int64", "decimal(20,2)", { list }, { map: [key, value] } or { struct }';

/** Makes the writers for a schema. If it is `inferred`, a column of only nulls may still get its type later. */
export class FieldWriterFactory {
  constructor(
    private readonly operator: string,
    private readonly inferred: boolean,
  ) {}

  /** Stores an object as an array, in the order of the schema. `path` is that of a struct; a row has none. */
  members(schema: ParquetSchema, path?: string): StructWriter {
    const names = Object.keys(schema);
    const known = new Set(names);
    const fields = names.map((name) => this.of(schema[name], pathTo(path, name)));
    // A getter of the row's class counts, and what every object inherits does not.
    const inherited = names.map((name) => name in Object.prototype);
    const unknownKey = this.inferred
      ? 'the first row group, from which the schema is inferred, does not have it. Give a schema.'
      : 'the schema does not have it. Add it there, or take it out with map.';
    return {
      names,
      store: (value) => {
        if (kindOf(value) !== 'Object') throw this.mismatch(path, path ? 'a struct' : 'a row', 'an object', value);
        const object = value as Record<string, unknown>;
        for (const key in object) {
          if (!known.has(key) && object[key] !== undefined) throw new ParquetFault(unknownKey, pathTo(path, key));
        }
        return names.map((name, at) =>
          inherited[at] && !Object.hasOwn(object, name) ? null : stored(fields[at], object[name]),
        );
      },
      elements: () => fields.flatMap((field, at) => field.elements(names[at], 'OPTIONAL')),
    };
  }

  private of(type: ParquetType, path: string): FieldWriter {
    if (typeof type === 'string') {
      if (scalarOf(type) !== undefined) return this.leaf(type, path);
    } else if (isPlainObject(type) && Object.keys(type).length === 1) {
      if ('list' in type) return this.list(this.of(type.list, path), path);
      if ('struct' in type && hasMembers(type.struct)) return struct(this.members(type.struct, path));
      if ('map' in type && Array.isArray(type.map) && type.map.length === 2)
        return this.map(this.of(type.map[0], path), this.of(type.map[1], path), path);
    }
    return check.refuse(this.operator, `the type of ${JSON.stringify(path)}`, TYPES, type);
  }

  private leaf(type: string, path: string): FieldWriter {
    let scalar = scalarOf(type)!;
    return {
      store: (value) => {
        // Nulls are stored alike for every scalar, so the groups that have been written still hold.
        if (type === 'null' && this.inferred) {
          type = inferScalar([value]) ?? unknownType(path, value);
          scalar = scalarOf(type)!;
        }
        return scalar.store(value) ?? raise(this.mismatch(path, type, scalar.takes, value));
      },
      elements: (name, repetition_type) => [{ name, repetition_type, ...scalar.element }],
    };
  }

  private list(element: FieldWriter, path: string): FieldWriter {
    return {
      store: (value) => {
        if (!Array.isArray(value)) throw this.mismatch(path, 'a list', 'an array', value);
        return Array.from(value, (item) => stored(element, item));
      },
      elements: (name, repetition_type) => [
        { name, repetition_type, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        ...element.elements('element', 'OPTIONAL'),
      ],
    };
  }

  private map(keys: FieldWriter, values: FieldWriter, path: string): FieldWriter {
    return {
      store: (map) => {
        const entries = isPlainObject(map) ? Object.entries(map!) : kindOf(map) === 'Map' && map;
        if (!entries) throw this.mismatch(path, 'a map', 'a Map or a plain object', map);
        return Array.from(entries as Iterable<[unknown, unknown]>, ([key, value]) => ({
          key: stored(keys, key) ?? raise(new ParquetFault("a map's key cannot be null.", path)),
          value: stored(values, value),
        }));
      },
      elements: (name, repetition_type) => [
        { name, repetition_type, num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } },
        { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
        ...keys.elements('key', 'REQUIRED'),
        ...values.elements('value', 'OPTIONAL'),
      ],
    };
  }

  private mismatch(path: string | undefined, type: string, takes: string, value: unknown): ParquetFault {
    const cure =
      path === undefined
        ? ''
        : this.inferred
          ? ', or give a schema, since this type is inferred'
          : ', or change the schema';
    const reason = `${shown(value)} does not fit ${type}, which takes ${takes}. Convert it with map${cure}.`;
    return new ParquetFault(reason, path);
  }
}

/** The fields of a row or a struct. */
export interface StructWriter {
  readonly names: readonly string[];
  store(value: unknown): unknown[];
  elements(): SchemaElement[];
}

export const hasMembers = (schema: unknown): boolean => isPlainObject(schema) && Object.keys(schema!).length > 0;

function struct({ names, store, elements }: StructWriter): FieldWriter {
  return {
    store: (value) => Object.fromEntries(store(value).map((part, at) => [names[at], part])),
    elements: (name, repetition_type) => [{ name, repetition_type, num_children: names.length }, ...elements()],
  };
}

function raise(fault: ParquetFault): never {
  throw fault;
}

function unknownType(path: string, value: unknown): never {
  const reason = ['Object', 'Array', 'Map'].includes(kindOf(value))
    ? `the first row group does not show the type of ${shown(value)} here. Give a schema.`
    : `Parquet has no type for ${shown(value)}. Convert it with map.`;
  throw new ParquetFault(reason, path);
}
