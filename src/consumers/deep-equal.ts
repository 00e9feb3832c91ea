/** Structural equality of primitives, arrays, plain objects, class instances, maps, sets, dates and errors. */
export function deepEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b)) return false;
  const [left, right] = [contentsOf(a), contentsOf(b)];
  const keys = Object.keys(left);
  return (
    keys.length === Object.keys(right).length && keys.every((key) => key in right && deepEqual(left[key], right[key]))
  );
}

function contentsOf(value: object): Record<string, unknown> {
  if (value instanceof Map || value instanceof Set) return { entries: [...value] };
  if (value instanceof Date) return { time: value.getTime() };
  if (value instanceof Error || value instanceof RegExp) return { ...value, text: String(value) };
  return value as Record<string, unknown>;
}
