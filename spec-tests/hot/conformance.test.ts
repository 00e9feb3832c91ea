import {
  AsyncProcessor,
  BehaviorProcessor,
  BehaviorRelay,
  CompletableSubject,
  Flowable,
  Hooks,
  MaybeSubject,
  MulticastProcessor,
  PublishProcessor,
  ReplayProcessor,
  ReplayRelay,
  SingleSubject,
  UnicastProcessor,
} from 'millrace';
import { formatReport, verifyOperator, verifyProcessor, verifyPublisher } from 'millrace/tck';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const common = { seed: 6, strict: true, maxItemsAfterCancel: 0, settle: () => {} };

async function passes(verification) {
  const report = await verification;
  expect(report.ok, formatReport(report)).toBe(true);
  expect(report.results.filter(({ status }) => status === 'passed').length).toBeGreaterThan(report.results.length / 3);
}

function after(subject, action) {
  action(subject);
  return subject;
}

// The kit cancels streams that are about to fail.
beforeAll(() => Hooks.setErrorHandler(() => {}));
afterAll(() => Hooks.reset());

describe('the processor verification', () => {
  it.each([
    ['PublishProcessor', { createProcessor: () => new PublishProcessor(), hot: true }],
    // A second subscriber starts with items from before it came, which the two-subscriber tests would take for strays.
    ['BehaviorProcessor', { createProcessor: () => new BehaviorProcessor(), hot: true, maxSubscribers: 1 }],
    [
      'ReplayProcessor with a size',
      { createProcessor: (size) => new ReplayProcessor({ size }), hot: true, maxSubscribers: 1 },
    ],
    ['ReplayProcessor', { createProcessor: () => new ReplayProcessor() }],
    ['MulticastProcessor', { createProcessor: (capacity) => new MulticastProcessor({ capacity }) }],
    ['UnicastProcessor', { createProcessor: (capacity) => new UnicastProcessor({ capacity }), maxSubscribers: 1 }],
  ])('passes %s', (_name, options) => passes(verifyProcessor({ ...common, ...options })));
});

describe('the publisher verification', () => {
  const failed = (Subject) => () => after(new Subject(), (subject) => subject.onError(new Error('failed')));
  const one = { minElements: 1, maxElements: 1 };

  it.each([
    [
      'AsyncProcessor',
      {
        createPublisher: (n) => after(new AsyncProcessor(), (last) => Flowable.range(0, 5 * n).subscribe(last)),
        createFailedPublisher: failed(AsyncProcessor),
        maxElements: 1,
      },
    ],
    [
      'SingleSubject',
      {
        createPublisher: () => after(new SingleSubject(), (subject) => subject.onSuccess(1)),
        createFailedPublisher: failed(SingleSubject),
        ...one,
      },
    ],
    [
      'MaybeSubject',
      {
        createPublisher: (n) =>
          after(new MaybeSubject(), (subject) => (n ? subject.onSuccess(1) : subject.onComplete())),
        createFailedPublisher: failed(MaybeSubject),
        maxElements: 1,
      },
    ],
    [
      'CompletableSubject',
      {
        createPublisher: () => after(new CompletableSubject(), (subject) => subject.onComplete()),
        createFailedPublisher: failed(CompletableSubject),
        maxElements: 0,
      },
    ],
    [
      'ReplayRelay',
      {
        createPublisher: (n) => after(new ReplayRelay(), (relay) => Flowable.range(0, n).subscribe(relay.accept)),
        completes: false,
      },
    ],
    ['BehaviorRelay', { createPublisher: () => new BehaviorRelay(1), completes: false, ...one }],
    ['cache', { createPublisher: (n) => Flowable.range(0, n).cache() }],
    ['replay', { createPublisher: (n) => Flowable.range(0, n).replay().autoConnect() }],
    ['share', { createPublisher: (n) => Flowable.range(0, n).share() }],
  ])('passes %s', (_name, options) => passes(verifyPublisher({ ...common, ...options })));
});

describe('the operator verification', () => {
  const same = { model: (items) => items, drainsBeforeError: true };

  it.each([
    ['share', (source) => source.share({ prefetch: 4 }), { ...same, maxReadAhead: 4 }],
    ['publish', (source) => source.publish((shared) => shared, { prefetch: 1 }), { ...same, maxReadAhead: 1 }],
    ['replay', (source) => source.replay({ size: 2 }).refCount(), { ...same, maxReadAhead: 0 }],
    [
      'replay with a selector',
      (source) => source.replay((shared) => shared.concatWith(shared)),
      { model: (items) => [...items, ...items] },
    ],
    ['cache', (source) => source.cache(), { ...same, cancelsUpstream: false }],
    ['publishLast', (source) => source.publishLast().refCount(), { model: (items) => items.slice(-1) }],
  ])('passes %s', (_name, apply, options) =>
    passes(verifyOperator((source) => apply(Flowable.from(source)), { ...common, ...options })),
  );
});
