// Mutants that change nothing but speed, each with the reason. The list is model-labelled, from reading the code.
// Every one is still run, and counts as killed if the kit fails it.

const SLICE = 'What slice leaves of an array or range goes to next, one item at a time.';
const MEET = 'An item that meet does not take is queued, and pull makes the same row of it.';
const LEFT = 'left starts at times.size, and only this loop takes from times, so left > 0 implies it.';

export const EQUIVALENT = {
  buffer: {
    '{ const { items: array, first, step } = cursor.indexed; while (cursor.… → {}': SLICE,
    'cursor.position < cursor.end && out.run.pause === undefined → false': SLICE,
    'cursor.position < cursor.end → cursor.position >= cursor.end': SLICE,
    'out.run.pause === undefined → out.run.pause !== undefined': SLICE,
    'stopsAt(array, cursor.position, item) → true': SLICE,
  },
  concatMap: {
    'inner instanceof Sequence && out.pushAll(inner) → false': 'The array is subscribed to, and gives the same items.',
  },
  zip: {
    'isPair && a instanceof Sequence && b instanceof Sequence → false': 'Two arrays are zipped through queues instead.',
    '(own: Inlet<unknown>, other: Inlet<unknown>) => (item: unknown): boole… → () => undefined': MEET,
    '{ if (other.size === 0 || !out.ready || combining) return false; if (o… → {}': MEET,
    'other.size === 0 || !out.ready || combining → true': MEET,
  },
  delay: {
    'times.size > 0 → true': LEFT,
    'times.size > 0 → times.size >= 0': LEFT,
  },
};
