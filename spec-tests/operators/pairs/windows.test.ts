import fc from 'fast-check';
import { BiFlowable, Flowable } from 'millrace';
import { describe, expect, it } from 'vitest';

const timeOf = ({ time }) => time;
const gather = (ids, { id }) => (ids.push(id), ids);
const pairsOf = (records) => BiFlowable.from(records.map((record) => [record.key, record]));
const at = (...times) => pairsOf(times.map((time, id) => ({ key: 'a', time, id })));

/** All windows of these records, worked out from scratch. */
function windowsOf(records, { size, slide = size, gap }) {
  const windows = [];
  for (const { key, time, id } of records.toSorted((a, b) => a.time - b.time)) {
    if (gap !== undefined) {
      const session = windows.find((window) => window.key === key && time < window.end);
      if (session === undefined) windows.push({ key, start: time, end: time + gap, ids: [id] });
      else Object.assign(session, { end: time + gap, ids: [...session.ids, id] });
      continue;
    }
    for (let start = -20 * slide; start <= time; start += slide) {
      if (time >= start + size) continue;
      const window = windows.find((one) => one.key === key && one.start === start);
      if (window === undefined) windows.push({ key, start, end: start + size, ids: [id] });
      else window.ids.push(id);
    }
  }
  return windows;
}

/** Which records are late, and each window with the number of records that are read before it is emitted. */
function model(records, options) {
  const [kept, late, marks] = [[], [], []];
  let watermark = -Infinity;
  for (const record of records) {
    const before = windowsOf(kept, options).filter(({ key }) => key === record.key);
    const own = windowsOf([record], options);
    const isInOpen = before.some(({ start, end }) => start <= record.time && record.time < end && end > watermark);
    const touchesClosed = before.some(({ end }) => record.time < end && end <= watermark);
    const ownClosed = own.some(({ end }) => end <= watermark);
    if (options.gap === undefined ? ownClosed : !isInOpen && (ownClosed || touchesClosed)) late.push(record.id);
    else kept.push(record);
    marks.push((watermark = Math.max(watermark, record.time - options.lateness)));
  }
  const windows = windowsOf(kept, options).map((window) => {
    const closer = marks.findIndex((mark) => mark >= window.end);
    return { ...window, read: closer < 0 ? records.length : closer + 1 };
  });
  return { windows, late };
}

const tidy = (windows) =>
  windows
    .map((window) => ({ ...window, ids: window.ids.toSorted() }))
    .sort((a, b) => a.end - b.end || a.key.localeCompare(b.key));

describe('reduceByWindow', () => {
  it('gives the windows and the late records of a naive model, each window as soon as it has closed', () => {
    const small = (min, max) => fc.integer({ min, max });
    const shapes = fc.oneof(
      fc.record({ size: small(1, 6) }),
      fc.tuple(small(1, 4), small(0, 4)).map(([slide, more]) => ({ slide, size: slide + more })),
      fc.record({ gap: small(1, 6) }),
    );
    const inputs = fc
      .array(fc.tuple(fc.constantFrom('a', 'b'), small(-6, 6)), { maxLength: 25, size: 'max' })
      .map((rows) => rows.map(([key, jitter], id) => ({ key, id, time: id + jitter })));
    const property = fc.property(inputs, shapes, small(0, 8), fc.boolean(), (records, shape, lateness, slowly) => {
      const late = [];
      let read = 0;
      const options = { ...shape, lateness, timeOf: ({ time }) => (read++, time), onLate: ({ id }) => late.push(id) };
      const subscriber = pairsOf(records)
        .reduceByWindow(options, gather, () => [])
        .biMap((window, ids) => ({ ...window, ids, read }))
        .test(slowly ? 1 : Infinity);
      for (let turn = 0; turn < 200 && !subscriber.terminated; turn++) subscriber.requestMore(1);
      const expected = model(records, options);
      const ends = subscriber.assertComplete().values.map(({ end }) => end);
      expect(ends).toEqual(ends.toSorted((a, b) => a - b));
      expect({ windows: tidy(subscriber.values), late }).toEqual({
        windows: tidy(expected.windows),
        late: expected.late,
      });
    });
    fc.assert(property, { seed: 16, numRuns: 400 });
  });

  it.each([{ size: 10 }, { size: 10, slide: 5 }, { gap: 10 }])(
    'fails for a late record, with advice that works: %o',
    (shape) => {
      const run = (lateness) =>
        at(1, 30, 2)
          .reduceByWindow({ timeOf, ...shape, lateness }, gather, () => [])
          .seconds()
          .test();
      const { values, errors } = run(0);
      expect(values[0]).toEqual([0]);
      expect(errors).toMatchObject([{ name: 'RangeError', message: expect.stringContaining('Raise lateness to 28') }]);
      expect(run(28).assertComplete().values[0]).toEqual([0, 2]);
    },
  );

  it('takes dates, and starts from the first value without a seed', () => {
    BiFlowable.zip(['a', 'a'], [1, 2])
      .reduceByWindow({ timeOf: (n) => new Date(n), size: 5 }, (a, b) => a + b)
      .test()
      .assertResult([{ key: 'a', start: 0, end: 5 }, 3]);
  });

  it.each([NaN, '2024-01-01', undefined, Infinity, new Date(NaN)])('refuses the time %o', (time) => {
    at(time).reduceByWindow({ timeOf, size: 1 }, gather, []).test().assertError('the time that timeOf returns');
  });

  it('reads an endless source no further than its windows are wanted', () => {
    let read = 0;
    const pairs = BiFlowable.generate(Flowable.range(0), () => read++);
    pairs
      .reduceByWindow({ timeOf: (n) => n, gap: 5 }, (a) => a)
      .test(2)
      .assertValueCount(2)
      .cancel();
    expect(read).toBeLessThan(150);
  });

  it('reports as discarded the late records, and those that it has not folded', () => {
    const discarded = [];
    BiFlowable.from(at(100, 1).toFlowable().concatWith(Flowable.never()))
      .reduceByWindow({ timeOf, gap: 5, lateness: 10, onLate() {} }, gather, () => [])
      .doOnDiscard(([, { time }]) => discarded.push(time))
      .test()
      .cancel();
    expect(discarded).toEqual([1, 100]);
  });
});
