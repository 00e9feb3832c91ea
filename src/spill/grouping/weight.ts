const WORD = 8;
const HEADER = 24;

/** About how many bytes a value takes on the heap, with all that it holds. It stops counting past `limit`. */
export function weightOf(value: unknown, limit: number): number {
  if (typeof value !== 'object' || value === null) return ownWeight(value);
  let weight = 0;
  // A set's iteration reaches what is added meanwhile.
  const objects = new Set([value]);
  for (const object of objects) {
    weight += 2 * HEADER;
    if (ArrayBuffer.isView(object) || object instanceof ArrayBuffer) {
      weight += 6 * HEADER + object.byteLength;
      continue;
    }
    for (const part of partsOf(object)) {
      if ((weight += WORD + ownWeight(part)) > limit) return weight;
      if (typeof part === 'object' && part !== null) objects.add(part);
    }
  }
  return weight;
}

function ownWeight(value: unknown): number {
  if (typeof value === 'string') return HEADER + 2 * value.length;
  return typeof value === 'bigint' ? HEADER + value.toString(16).length / 2 : 2 * WORD;
}

/** Only these are iterated, since iterating anything else might use it up. */
function partsOf(object: object): Iterable<unknown> {
  return Array.isArray(object) || object instanceof Set || object instanceof Map ? object : Object.values(object);
}
