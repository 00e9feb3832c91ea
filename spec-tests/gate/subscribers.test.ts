// Every Subscriber that millrace hands to outside code, under the kit.
import * as millrace from 'millrace';
import { BiFlowable, Completable, Flowable, Maybe, Single } from 'millrace';
import { operator, stage, toSource } from 'millrace/kit';
import { formatReport, verifySubscriber } from 'millrace/tck';
import * as testing from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { lostErrors } from '../support/bridges.js';
import { METHODS } from './api.js';

lostErrors();

const OPTIONS = { seed: 1, runs: 10, strict: true, settle: () => new Promise(setImmediate) };

const IDLE = { onSubscribe() {}, onNext() {}, onError() {}, onComplete() {} };

/** Each is given `keep`, and makes a stream that hands its Subscriber to `keep` when it is subscribed to. */
const outside = (keep) => ({ subscribe: keep });
const wrapper = (keep) => (downstream) => (keep(downstream), IDLE);
const pairs = () => BiFlowable.attach(Flowable.never(), 0);

const perType = (name, make) =>
  Object.fromEntries(
    [Flowable, Single, Maybe, Completable].map((Type) => [Type.name + name, (keep) => make(Type, keep)]),
  );

const OF_ITEMS = {
  ...perType('.from', (Type, keep) => Type.from(outside(keep))),
  ...perType('#lift', (Type, keep) => Type.never().lift(wrapper(keep))),
  'BiFlowable#liftToFlowable': (keep) => pairs().liftToFlowable(wrapper(keep)),
  'an inner stream': (keep) => Flowable.just(0).flatMap(() => outside(keep)),
  toSource: (keep) => toSource('test', outside(keep)),
  stage: (keep) => stage('test', outside(keep), () => (item) => item),
  operator: (keep) => operator('test', outside(keep), (out) => ({ next: (item) => out.push(item) })),
};

const OF_PAIRS = {
  'BiFlowable.fromBiPublisher': (keep) => BiFlowable.fromBiPublisher(outside(keep)),
  'BiFlowable.lift': (keep) => BiFlowable.lift(Flowable.never(), wrapper(keep)),
  'BiFlowable#lift': (keep) => pairs().lift(wrapper(keep)),
};

/** Shows a BiSubscriber as a Subscriber whose item is one side of each pair. */
const side = (pairOf) => (subscriber) => ({
  onSubscribe: (subscription) => subscriber.onSubscribe(subscription),
  onNext: (item) => subscriber.onNext(...pairOf(item)),
  onError: (error) => subscriber.onError(error),
  onComplete: () => subscriber.onComplete(),
});

const HANDED_OUT = [
  ...Object.entries(OF_ITEMS).map(([name, make]) => [name, make, (subscriber) => subscriber]),
  ...Object.entries(OF_PAIRS).flatMap(([name, make]) => [
    [`${name}, by the first of a pair`, make, side((item) => [item, 0])],
    [`${name}, by the second`, make, side((item) => [0, item])],
  ]),
];

async function expectConforms(createSubscriber) {
  const report = await verifySubscriber({ ...OPTIONS, createSubscriber });
  expect(report.ok, formatReport(report)).toBe(true);
}

describe.each(HANDED_OUT)('the Subscriber of %s', (_, make, view) => {
  function start() {
    let subscriber;
    const stream = make((given) => (subscriber = view(given)));
    const downstream = (stream.test ? stream : Flowable.from(stream)).test();
    return { subscriber, downstream };
  }

  it('keeps the rules', () => expectConforms(() => start().subscriber));

  it.each(['onSubscribe', 'onNext', 'onError'])('fails its stream after %s(null)', (method) => {
    const { subscriber, downstream } = start();
    if (method !== 'onSubscribe') subscriber.onSubscribe({ request() {}, cancel() {} });
    expect(() => subscriber[method](null)).toThrow(TypeError);
    downstream.assertNoValues().assertError(/2\.13/);
  });
});

const CLASSES = Object.entries({ ...millrace, ...testing }).filter(
  ([name, type]) => type.prototype?.onSubscribe && name !== 'FlowableProcessor',
);

it.each(CLASSES)('%s keeps the rules as a Subscriber', (_, Type) => expectConforms(() => new Type()));

it('covers every method that lifts a Subscriber', () => {
  const lifts = METHODS.filter((method) => /lift|BiPublisher/.test(method));
  expect(Object.keys({ ...OF_ITEMS, ...OF_PAIRS })).toEqual(expect.arrayContaining(lifts));
  expect(CLASSES.map(([name]) => name)).toEqual(expect.arrayContaining(['TestSubscriber', 'AsyncProcessor']));
});
