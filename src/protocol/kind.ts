// These hold across realms, as `instanceof` does not. Under Jest, the values that Node makes belong to another realm.

/** The built-in kind of a value: `Object`, `Array`, `Map`, `Date`, `Uint8Array` and so on. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const isError = (value: unknown): value is Error =>
  value instanceof Error || ['Error', 'DOMException'].includes(kindOf(value));

/** Whether `value` is an object literal. */
export function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
