// What operators do, said with arrays.

export const same = (value) => value;
export const noop = () => {};
export const nothing = () => [];
export const add = (a, b) => a + b;
export const double = (n) => 2 * n;
export const isOdd = (n) => n % 2 === 1;
export const ascending = (a, b) => a - b;

export const upTo = (length, start = 0) => Array.from({ length }, (_, at) => start + at);
export const sum = (items) => items.reduce(add, 0);
export const orElse = (item) => (items) => (items.length > 0 ? items : [item]);
export const changes = (items) => items.filter((item, at) => at === 0 || item !== items[at - 1]);

export function runningTotals(items) {
  let total = 0;
  return items.map((n) => (total += n));
}

export const chunks = (items, size, skip = size) =>
  upTo(Math.ceil(items.length / skip)).map((at) => items.slice(at * skip, at * skip + size));

/** Where the first item that passes the test is, or else the length. */
export const placeOf = (items, test) => (items.some(test) ? items.findIndex(test) : items.length);

export const grouped = (items, keyOf) =>
  new Map([...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]));
