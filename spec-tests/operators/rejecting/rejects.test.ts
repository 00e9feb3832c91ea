import { Flowable, Hooks, PublishProcessor, ValidationError } from 'millrace';
import { formatReport, verifyOperator } from 'millrace/tck';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { all } from '../../support/files.js';
import { evenSchema, later } from '../../support/schemas.js';

let undelivered;
beforeEach(() => {
  undelivered = [];
  Hooks.setErrorHandler(({ cause }) => undelivered.push(cause));
});
afterEach(() => {
  Hooks.reset();
  expect(undelivered.filter(({ name }) => name !== 'TestError')).toEqual([]);
});

const tick = () => new Promise(setImmediate);
const evenOrThrow = (n) => (n % 2 === 0 ? `#${n}` : Promise.reject(new Error('It is odd.')));

/** A `rejects` that is slow to finish, as one that writes a file is. */
function keeper() {
  const kept = { items: [], finished: false };
  kept.rejects = (bad) =>
    all(bad)
      .then(later)
      .then((all) => Object.assign(kept, { items: all.map(({ item }) => item), finished: true }));
  return kept;
}

describe.each([
  ['validate', (source, rejects) => source.validate(evenSchema(), { rejects })],
  [
    'validate, with promises',
    (source, rejects) => source.validate(evenSchema(Promise.resolve.bind(Promise)), { rejects }),
  ],
  ['mapAsync', (source, rejects) => source.mapAsync(evenOrThrow, { rejects, concurrency: 3 })],
])('rejects of %s', (_, screened) => {
  test('gets the failures in order, and the main stream ends after it', async () => {
    const kept = keeper();
    expect(await all(screened(Flowable.range(1, 5), kept.rejects))).toEqual(['#2', '#4']);
    expect(kept).toMatchObject({ items: [1, 3, 5], finished: true });
  });

  test('completes before the source’s error goes on', async () => {
    const [kept, error] = [keeper(), new Error('source')];
    await expect(all(screened(Flowable.range(1, 3).concatWith(Flowable.error(error)), kept.rejects))).rejects.toBe(
      error,
    );
    expect(kept).toMatchObject({ items: [1, 3], finished: true });
  });

  test('completes after a cancel, before the promise settles', async () => {
    const kept = keeper();
    expect(await all(screened(Flowable.range(1), kept.rejects).take(2))).toEqual(['#2', '#4']);
    expect(kept).toMatchObject({ items: [1, 3], finished: true });
  });

  test('holds the source back while it is slow', async () => {
    let made = 0;
    const odd = Flowable.range(0, 1000).map((n) => (made++, 2 * n + 1));
    const gate = new PublishProcessor();
    const count = screened(odd, (bad) => gate.ignoreElements().andThen(bad))
      .count()
      .toPromise();
    await tick();
    expect(made).toBeLessThanOrEqual(128 + 3);
    gate.onComplete();
    expect([await count, made]).toEqual([0, 1000]);
  });

  test('fails the run when it fails: early, at its end, or after a cancel', async () => {
    const error = new Error('disk full');
    const atItsEnd = (bad) => bad.ignoreElements().andThen(Flowable.error(error));
    await expect(
      all(screened(Flowable.range(0), (bad) => bad.map(() => Promise.reject(error)).mapAsync((failed) => failed))),
    ).rejects.toBe(error);
    await expect(all(screened(Flowable.range(0, 4), atItsEnd))).rejects.toBe(error);
    await expect(all(screened(Flowable.range(0), atItsEnd).take(2))).rejects.toBe(error);
  });

  test('keeps both errors when both streams fail', async () => {
    const errors = [new Error('source'), new Error('side')];
    const rejects = (bad) => bad.ignoreElements().andThen(Flowable.error(errors[1]));
    await expect(all(screened(Flowable.error(errors[0]), rejects))).rejects.toMatchObject({ errors });
  });

  test('may stop reading, but not fail to start', async () => {
    const source = Flowable.range(0, 1000);
    expect(await all(screened(source, (bad) => bad.take(1)))).toHaveLength(500);
    await expect(all(screened(source, async () => {}))).rejects.toThrow(/without reading.*\(bad\) => bad/);
    await expect(all(screened(source, () => {}))).rejects.toThrow(/rejects: expected a stream/);
    await expect(all(screened(source, (bad) => Flowable.merge([bad, bad])))).rejects.toThrow(/only once.*publish/);
    expect(await all(screened(source, (bad) => bad.publish((each) => Flowable.merge([each, each]))))).toHaveLength(500);
    expect(await all(screened(source, (bad) => bad))).toHaveLength(500);
  });

  test('lets the source run no further ahead while it is failing', async () => {
    let made = 0;
    const odd = Flowable.range(0, 1000).map((n) => (made++, 2 * n + 1));
    const failSlowly = (bad) =>
      all(bad.take(1))
        .then(later)
        .then(() => Promise.reject(new Error('disk full')));
    await expect(all(screened(odd, failSlowly))).rejects.toThrow('disk full');
    expect(made).toBeLessThanOrEqual(1 + 128 + 3);
  });

  test('goes on feeding a subscriber that it has left running', async () => {
    const seen = [];
    await all(screened(Flowable.range(1, 3), (bad) => (bad.subscribe(({ item }) => seen.push(item)), [])));
    expect(seen).toEqual([1, 3]);
  });
});

test('a schema with promises, and its rejects, keep the rules', async () => {
  const model = (items) => items.filter((n) => n % 2 === 0).map((n) => `#${n}`);
  const schema = evenSchema((verdict) => Promise.resolve(verdict));
  const operator = (source) => Flowable.from(source).validate(schema, { rejects: (bad) => bad });
  const report = await verifyOperator(operator, { model, seed: 7, runs: 10, settle: tick });
  expect(report.ok, formatReport(report)).toBe(true);
});

test('a rejection shows its error as JSON, without the objects that the error holds', async () => {
  const error = Object.assign(new RangeError('No such city.', { cause: new Error('404') }), {
    status: 404,
    request: {},
  });
  error.request.self = error.request;
  let json;
  const rejects = (bad) =>
    bad.doOnNext((rejection) => (json = [rejection.error, JSON.parse(JSON.stringify(rejection))]));
  await all(Flowable.just('Atlantis').mapAsync(() => Promise.reject(error), { rejects }));
  const shown = { name: 'RangeError', message: 'No such city.', status: 404, cause: { name: 'Error', message: '404' } };
  expect(json).toEqual([error, { item: 'Atlantis', error: shown }]);
});

test('the side stream may have rejects of its own', async () => {
  const [inner, passed] = [keeper(), []];
  const retry = (rejection) => (rejection.item === 3 ? Promise.reject(rejection.error) : rejection);
  const rejects = (bad) => bad.mapAsync(retry, { rejects: inner.rejects }).doOnNext(({ item }) => passed.push(item));
  await all(Flowable.range(1, 5).validate(evenSchema(), { rejects }));
  expect([passed, inner.items.map(({ item }) => item)]).toEqual([[1, 5], [3]]);
});

describe('validate', () => {
  test('fails at the first bad item, after those before it', () => {
    const subscriber = Flowable.just(2, 3, 4).validate(evenSchema()).test().assertValues('#2');
    subscriber.assertError(ValidationError);
    expect(subscriber.errors[0]).toMatchObject({ index: 1, issues: [{ message: 'It is odd.' }] });
    expect(subscriber.errors[0].message).toContain(
      'validate: item 1: It is odd. To keep such items aside, give rejects.',
    );
  });

  test('fails with what a schema throws, which is no verdict', async () => {
    const error = new Error('database down');
    const broken = evenSchema(() => Promise.reject(error));
    await expect(all(Flowable.just(2).validate(broken, { rejects: (bad) => bad }))).rejects.toBe(error);
  });

  test('refuses what is no schema at assembly', () => {
    expect(() => Flowable.just(1).validate((n) => n)).toThrow(/validate: the schema must be a Standard Schema/);
  });
});
