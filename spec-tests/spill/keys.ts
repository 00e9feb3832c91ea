import fc from 'fast-check';

const units = ['\0', '\x01', '\x02', 'a', 'b', '\x7f', 'é', '\u07ff', '\u0800', '\ud83d', '\ude00', '\ufffd', '\uffff'];
const text = fc
  .tuple(fc.constantFrom('', '', 'x'.repeat(30)), fc.string({ unit: fc.constantFrom(...units), maxLength: 3 }))
  .map((parts) => parts.join(''));
const huge = [2n ** 64n - 1n, 2n ** 64n, 2n ** 64n + 1n, 10n ** 400n];

/** Keys of every kind, many of them equal or nearly so. */
export const anyKey = fc.letrec((tie) => ({
  key: fc.oneof(
    { maxDepth: 2 },
    text,
    fc.constantFrom(0, 1, -1, 0.5, -0.5, 2 ** 64, -(2 ** 64), Infinity, -Infinity, NaN, Number.MIN_VALUE),
    fc.constantFrom(0n, 1n, -1n, ...huge, ...huge.map((n) => -n)),
    fc.constantFrom(true, false, undefined),
    fc.constantFrom(-1, 0, 1).map((time) => new Date(time)),
    fc.array(fc.oneof(tie('key'), fc.constant(null)), { maxLength: 2 }),
  ),
})).key;

function rankOf(key) {
  if (key === undefined || key === null) return key === null ? 6 : 7;
  if (typeof key === 'object') return Array.isArray(key) ? 5 : 3;
  return Number.isNaN(key) ? 2 : { boolean: 0, number: 1, bigint: 1, string: 4 }[typeof key];
}

/** The order that the manual gives. */
export function keyOrder(a, b) {
  if (rankOf(a) !== rankOf(b)) return rankOf(a) - rankOf(b);
  if (!Array.isArray(a)) return a < b ? -1 : a > b ? 1 : (typeof a === 'bigint') - (typeof b === 'bigint');
  for (let at = 0; at < Math.min(a.length, b.length); at++) if (keyOrder(a[at], b[at])) return keyOrder(a[at], b[at]);
  return a.length - b.length;
}

/** Returns a function that gives one object for all equal keys, so that operators that go by identity can be models. */
export function interner() {
  const seen = [];
  return (key) => {
    if (!seen.some((other) => keyOrder(key, other) === 0)) seen.push(key);
    return seen.find((other) => keyOrder(key, other) === 0);
  };
}
