import type { Publisher, Subscriber } from '../../protocol/interfaces.js';
import { runSuite, type ConformanceTest } from '../harness/suite.js';
import type { Report } from '../report.js';
import { publisherSuite, type FactoryOptions } from './verify.js';

/** Anything that calls `onNext(a, b)`, using one unit of demand for each pair. */
export interface PairPublisher<A, B> {
  subscribe(subscriber: Omit<Subscriber<never>, 'onNext'> & { onNext(a: A, b: B): void }): void;
}

export type BiPublisherOptions<A = unknown, B = unknown> = FactoryOptions<PairPublisher<A, B>>;

/**
 * Shows a publisher of pairs as a Publisher of tuples. It adds no checks of its own, and so hides no fault.
 *
 * @example
 * await verifyOperator<number, [number, string]>((source) => tupleView(BiFlowable.attach(source, 'x')), {
 *   model: (items) => items.map((n) => [n, 'x']),
 * });
 */
export function tupleView<A, B>(pairs: PairPublisher<A, B>): Publisher<[A, B]> {
  return {
    subscribe: (subscriber) =>
      pairs.subscribe(
        subscriber && {
          onSubscribe: (subscription) => subscriber.onSubscribe(subscription),
          // 2.13 forbids null for any parameter, and a tuple would hide it.
          onNext: (a, b) => subscriber.onNext(a === null || b === null ? (null as never) : [a, b]),
          onError: (error) => subscriber.onError(error),
          onComplete: () => subscriber.onComplete(),
        },
      ),
  };
}

/**
 * Checks a publisher of pairs with the tests of {@link verifyPublisher}.
 *
 * @example
 * const report = await verifyBiPublisher({ createPublisher: (n) => Flowable.range(0, n).indexed() });
 */
export async function verifyBiPublisher<A, B>(options: BiPublisherOptions<A, B>): Promise<Report> {
  return runSuite(publisherSuite(options, tupleView));
}

/** The tests of {@link verifyBiPublisher}, for a test runner. */
export function biPublisherTests<A, B>(options: BiPublisherOptions<A, B>): ConformanceTest[] {
  return publisherSuite(options, tupleView).tests;
}
