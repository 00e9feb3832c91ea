/** A Standard Schema of even numbers, which gives them as text. `wrap` can make its verdicts promises. */
export const evenSchema = (wrap = (verdict) => verdict) => ({
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: (n) => wrap(n % 2 === 0 ? { value: `#${n}` } : { value: n, issues: [{ message: 'It is odd.' }] }),
  },
});

export const later = (verdict) => new Promise((done) => setImmediate(done, verdict));
