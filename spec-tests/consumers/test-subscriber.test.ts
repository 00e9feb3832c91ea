import { runInNewContext } from 'node:vm';
import { Flowable } from 'millrace';
import { operatorTests } from 'millrace/tck';
import { TestPublisher, TestSubscriber } from 'millrace/testing';
import { describe, expect, it } from 'vitest';

// Under Jest, a test's classes and Node's own come from different realms.
const evaluate = (code, n) => runInNewContext(code, { n, URL, URLSearchParams, Headers, DOMException });

describe.each([
  'new Map([[1, n]])',
  'new Set([n])',
  'new Date(n)',
  'new RegExp(n)',
  'new TypeError(n)',
  'new DOMException(n)',
  'new Number(n)',
  'new Array(n)',
  'Uint8Array.of(n)',
  'Uint8Array.of(n).buffer',
  'new DataView(Uint8Array.of(0, n).buffer, 1)',
  'new URL(`file:///${n}`)',
  'new URLSearchParams({ n })',
  'new Headers({ n })',
  '((node) => Object.assign(node, { node }))({ n })',
])('%s from another realm', (code) => {
  it('is compared by what it holds in assertValues', () => {
    const subscriber = Flowable.just(evaluate(code, 1)).test().assertValues(evaluate(code, 1));
    expect(() => subscriber.assertValues(evaluate(code, 2))).toThrow(/Expected the items/);
  });

  it('and in the conformance kit', async () => {
    const [one, two] = [evaluate(code, 1), evaluate(code, 2)];
    const verdict = async (item) => {
      const options = { model: (items) => items.map(() => item), settle() {} };
      return (await operatorTests((source) => Flowable.from(source).map(() => one), options)[0].result()).status;
    };
    expect([await verdict(evaluate(code, 1)), await verdict(two)]).toEqual(['passed', 'failed']);
  });
});

it('takes an object that shows nothing of itself only for itself', () => {
  const promise = Promise.resolve(1);
  const subscriber = Flowable.just(promise).test().assertValues(promise);
  expect(() => subscriber.assertValues(Promise.resolve(2))).toThrow(/Expected the items/);
});

it('shows what a Map holds', () => {
  expect(() =>
    Flowable.just(new Map([[1, 2]]))
      .test()
      .assertNoValues(),
  ).toThrow('got [{"Map":[[1,2]]}]');
});

it('matches an error of another realm by its message alone', () => {
  const failed = Flowable.error(evaluate('new RangeError("too far")')).test();
  failed.assertError(/^too/).assertError(evaluate('/far$/')).assertError(new RangeError('too far'));
  expect(() => failed.assertError('RangeError')).toThrow(/Expected an error/);
});

it.each(['onSubscribe', 'onNext', 'onError'])('throws on %s(null), and fails', async (method) => {
  const [source, subscriber] = [new TestPublisher(), new TestSubscriber()];
  if (method !== 'onSubscribe') source.subscribe(subscriber);
  const done = subscriber.awaitDone();
  expect(() => subscriber[method](null)).toThrow(TypeError);
  await done;
  expect([subscriber.values, subscriber.errors]).toEqual([[], [expect.any(TypeError)]]);
  expect(source.cancellations).toBe(method === 'onNext' ? 1 : 0);
  expect(() => subscriber.assertNoValues()).toThrow(/rule 2\.13/);
});
