import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { describe } from '../../protocol/errors.js';
import { isPlainObject } from '../../protocol/kind.js';

// States and places as JSON. What JSON has no form for becomes { "$": kind, "value": … }.

const tagged = (kind: string, value?: unknown): object => ({ $: kind, value });

/** Refuses what would not come back as it is. `label` is what the value is called in that message. */
export function toStored(label: string, root: unknown): unknown {
  const enclosing = new Set<object>();
  const trail: (string | number)[] = [];

  function refuse(what: string): never {
    const where = label + trail.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    const advice = 'Keep to primitives, plain objects, arrays, Maps, Sets, Dates and Uint8Arrays.';
    throw new TypeError(`resumable: the ${label} cannot be stored: ${where} is ${what}. ${advice}`);
  }

  function at(value: unknown, step: string | number): unknown {
    trail.push(step);
    const stored = store(value);
    trail.pop();
    return stored;
  }

  function store(value: unknown): unknown {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (value === undefined) return tagged('undefined');
    if (typeof value === 'bigint') return tagged('bigint', String(value));
    if (Object.is(value, -0)) return tagged('number', '-0');
    if (typeof value === 'number') return Number.isFinite(value) ? value : tagged('number', String(value));
    if (typeof value !== 'object') refuse(typeof value === 'symbol' ? 'a symbol' : describe(value));
    if (enclosing.has(value)) refuse('an object that contains itself');
    enclosing.add(value);
    const stored = isPlainObject(value) ? storeFields(value) : storeInstance(value);
    enclosing.delete(value);
    return stored;
  }

  function storeFields(object: object): unknown {
    if (Object.getOwnPropertySymbols(object).length > 0) refuse('an object with a symbol for a key');
    const fields = Object.fromEntries(Object.entries(object).map(([key, value]) => [key, at(value, key)]));
    if (Object.getPrototypeOf(object) === null) return tagged('dictionary', fields);
    return Object.hasOwn(object, '$') ? tagged('object', fields) : fields;
  }

  function storeInstance(object: object): unknown {
    const prototype = Object.getPrototypeOf(object) as object;
    const kind = prototype.constructor?.name;
    if (isUint8Array(object) && (kind === 'Buffer' || kind === 'Uint8Array')) {
      return tagged(kind, Buffer.from(object).toString('base64'));
    }
    // A subclass has one more prototype above it, and would lose its class.
    if (isPlainObject(prototype)) {
      const fields = Object.keys(object).length;
      if (Array.isArray(object) && fields <= object.length) return Array.from(object, at);
      if (isMap(object) && fields === 0) return tagged('Map', Array.from(object, at));
      if (isSet(object) && fields === 0) return tagged('Set', Array.from(object, at));
      if (isDate(object) && fields === 0) return tagged('Date', store(object.getTime()));
    }
    const extra = isPlainObject(prototype) && isBuiltIn(object) ? ' with fields of its own' : '';
    return refuse(`an instance of ${kind || 'a class'}${extra}`);
  }

  return store(root);
}

const isBuiltIn = (object: object): boolean =>
  Array.isArray(object) || isMap(object) || isSet(object) || isDate(object);

const restoreFields = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, fromStored(value)]));

const RESTORERS: Record<string, (value: never) => unknown> = {
  undefined: () => undefined,
  bigint: BigInt,
  number: Number,
  object: restoreFields,
  dictionary: (fields) => Object.assign(Object.create(null), restoreFields(fields)),
  Buffer: (text: string) => Buffer.from(text, 'base64'),
  Uint8Array: (text: string) => new Uint8Array(Buffer.from(text, 'base64')),
  Map: (entries) => new Map(fromStored(entries) as [unknown, unknown][]),
  Set: (members) => new Set(fromStored(members) as unknown[]),
  Date: (time) => new Date(fromStored(time) as number),
};

export function fromStored(stored: unknown): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(fromStored);
  const { $: kind, value } = stored as { $?: string; value: never };
  return kind === undefined ? restoreFields(stored) : RESTORERS[kind](value);
}
