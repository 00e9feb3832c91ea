import type { Publisher } from '../../protocol/interfaces.js';
import { createSuite, runSuite, type Check, type ConformanceTest, type Suite } from '../harness/suite.js';
import { checkOptions, OPTIONS } from '../option-names.js';
import { requireFunction, type CommonOptions } from '../options.js';
import type { Report } from '../report.js';
import { cancellationChecks } from './cancellation.js';
import { demandChecks } from './demand.js';
import { endlessChecks } from './endless.js';
import { withJvmLength } from './jvm-lengths.js';
import { multicastChecks } from './multicast.js';
import { referenceChecks } from './references.js';
import { scheduleChecks } from './schedules.js';
import { setupChecks, signalChecks } from './signals.js';
import { PublisherSubject, type Factories, type LengthOptions } from './subject.js';

export interface FactoryOptions<P> extends CommonOptions, LengthOptions {
  /** Makes a new stream of exactly `n` items that then completes. */
  createPublisher: (n: number) => P | PromiseLike<P>;
  /** Makes a new stream that ends in `onError`. */
  createFailedPublisher?: () => P | PromiseLike<P>;
}

export type PublisherOptions<T = unknown> = FactoryOptions<Publisher<T>>;

export const itself = <T>(publisher: Publisher<T>): Publisher<T> => publisher;

export const publisherChecks = <T>(subject: PublisherSubject<T>): Check[] =>
  [
    setupChecks,
    signalChecks,
    multicastChecks,
    demandChecks,
    endlessChecks,
    cancellationChecks,
    referenceChecks,
    scheduleChecks,
  ].flatMap((group) => group(subject).map((each) => withJvmLength(each, subject.max)));

/** `view` turns what the factory makes into a plain Publisher. */
export function failedFactory<P, T>(
  { createFailedPublisher }: Pick<FactoryOptions<P>, 'createFailedPublisher'>,
  view: (made: P) => Publisher<T>,
): Factories<T>['createFailed'] {
  if (createFailedPublisher === undefined) return undefined;
  return async (trial) => view(await trial.create('createFailedPublisher()', ['subscribe'], createFailedPublisher));
}

export function publisherSuite<P, T>(options: FactoryOptions<P>, view: (made: P) => Publisher<T>): Suite {
  checkOptions(options, OPTIONS.publisher);
  requireFunction(options?.createPublisher, 'createPublisher');
  const factories: Factories<T> = {
    create: async (trial, n) =>
      view(await trial.create(`createPublisher(${n})`, ['subscribe'], () => options.createPublisher(n))),
    createFailed: failedFactory(options, view),
  };
  return createSuite(options, publisherChecks(new PublisherSubject(factories, options)), '1.7');
}

/**
 * Checks a Publisher and its Subscriptions against the Reactive Streams rules.
 *
 * @example
 * const report = await verifyPublisher({ createPublisher: (n) => Flowable.range(0, n) });
 */
export async function verifyPublisher<T>(options: PublisherOptions<T>): Promise<Report> {
  return runSuite(publisherSuite(options, itself));
}

/**
 * The tests of {@link verifyPublisher}, for a test runner.
 *
 * @example
 * for (const { name, run } of publisherTests({ createPublisher: (n) => Flowable.range(0, n) })) test(name, run);
 */
export function publisherTests<T>(options: PublisherOptions<T>): ConformanceTest[] {
  return publisherSuite(options, itself).tests;
}
