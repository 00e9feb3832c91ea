// Mutants that change nothing but speed, each with the reason. The list is model-labelled, from reading the code.
// Every one is still run, and counts as killed if the kit fails it.

const SLICE = 'What slice leaves of an array or range goes to next, one item at a time.';
const MEET = 'An item that meet does not take is queued, and pull makes the same row of it.';
const LEFT = 'left starts at times.size, and only this loop takes from times, so left > 0 implies it.';

export const EQUIVALENT = {
  buffer: {
    '{ while (cursor.fill(items, size)) flush(); } → {}': SLICE,
    'cursor.fill(items, size) → false': SLICE,
  },
  concatMap: {
    'inner instanceof Sequence && inner.pushAll(out) → false': 'The array is subscribed to, and gives the same items.',
  },
  zip: {
    'isPair && a instanceof Sequence && b instanceof Sequence → false': 'Two arrays are zipped through queues instead.',
    '[meetFirst, meetSecond] → []': MEET,
    '{ if (second.size === 0 || !out.ready || combining) return false; push… → {}': MEET,
    '{ if (first.size === 0 || !out.ready || combining) return false; pushP… → {}': MEET,
    'second.size === 0 || !out.ready || combining → true': MEET,
    'first.size === 0 || !out.ready || combining → true': MEET,
    'other.size > low && own.link.outstanding > low → false': 'An inlet that is far from low asks for nothing anyway.',
  },
  delay: {
    'times.size > 0 → true': LEFT,
    'times.size > 0 → times.size >= 0': LEFT,
  },
};
