import { types } from 'node:util';
import { PreciseDate } from '../../formats/precise-date.js';
import { describe } from '../../protocol/errors.js';

/** Built-in classes by prototype. `Buffer` and `PreciseDate` count as built in, since readers emit them. */
const builtIns = new WeakMap<object, string | undefined>([
  [Buffer.prototype, 'Buffer'],
  [PreciseDate.prototype, 'PreciseDate'],
]);

/**
 * The name of the built-in class, of any realm, of which `value` is a direct instance. A subclass has none, and nor has
 * a class that only shares the name.
 */
export function builtInClassOf(value: object): string | undefined {
  if (types.isProxy(value)) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return Array.isArray(value) ? undefined : 'Object';
  if (prototype === Array.prototype) return Array.isArray(value) ? 'Array' : undefined;
  if (!builtIns.has(prototype)) builtIns.set(prototype, nativeName(prototype));
  return builtIns.get(prototype);
}

function nativeName(prototype: object): string | undefined {
  const { constructor } = prototype;
  if (typeof constructor !== 'function' || constructor.prototype !== prototype) return undefined;
  return /^function (\w+)\(\) \{\s*\[native code\]\s*\}$/.exec(Function.prototype.toString.call(constructor))?.[1];
}

/** What a value is, for the message that refuses it. */
export function describeKind(value: unknown): string {
  if (typeof value !== 'object' || value === null) return describe(value);
  if (types.isProxy(value)) return 'a Proxy';
  if (builtInClassOf(value) === 'Object') return 'an object';
  const prototype = Object.getPrototypeOf(value) as object | null;
  const name = prototype !== null && Object.hasOwn(prototype, 'constructor') && prototype.constructor?.name;
  return name ? `an instance of ${name}` : 'an object with a prototype of its own';
}
