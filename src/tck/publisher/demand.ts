import type { Probe } from '../harness/probe.js';
import { LONG_MAX, LONG_STREAM } from '../harness/schedule.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { show } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import type { PublisherSubject } from './subject.js';

const EXPLAINS_ITSELF = /3\.9|positive|negative|(greater|more) than (0|zero)|> ?0|<= ?0/i;
const IN_JVM_WORDS = /3\.9|(non-positive|negative) subscription request/;

export function demandChecks<T>(subject: PublisherSubject<T>): Check[] {
  /** Makes the requests in a row, and expects the whole of a short stream. */
  const serves =
    (...amounts: number[]) =>
    async (trial: Trial) => {
      const { length, subscribe } = await subject.stream(trial, 3);
      // Inside onSubscribe, where an asynchronous Publisher has to add them up before it can serve any.
      const inside = await subscribe({ onSubscribe: (probe) => amounts.forEach((n) => probe.request(n)) });
      await expectAll(inside, length);
      const outside = await (await subject.stream(trial, 3)).subscribe();
      for (const n of amounts) outside.request(n);
      await expectAll(outside, length);
    };

  async function expectAll(probe: Probe<T>, length: number): Promise<void> {
    await probe.expectItems(Math.min(length, probe.requested));
    if (subject.completes && probe.requested > length) await probe.expectEnd('onComplete', '1.5');
  }

  async function refuses(trial: Trial, n: number): Promise<Probe<T>> {
    const { length, subscribe } = await subject.stream(trial, 10, { atLeast: 0 });
    // An empty stream may be over by the time subscribe returns.
    const probe = await subscribe(length === 0 ? { onSubscribe: (early) => early.request(n) } : {});
    if (length > 0) probe.request(n);
    await trial.until(() => !!probe.terminal, `request(${n}) was not answered with onError`);
    if (length === 0 && probe.terminal === 'onComplete') throw new Skip('The stream is empty, and completed first.');
    await probe.expectRangeError();
    await trial.rest();
    return probe;
  }

  return [
    check('required_spec302_mustAllowSynchronousRequestCallsFromOnNextAndOnSubscribe', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, 6);
      const probe = await subscribe({
        onSubscribe: (probe) => [1, 1, 1].forEach((n) => probe.request(n)),
        onNext: (probe) => probe.request(1),
      });
      await probe.expectItems(length);
    }),

    check('required_spec303_mustNotAllowUnboundedRecursion', async (trial) => {
      const depth = trial.settings.maxRecursionDepth;
      if (!Number.isInteger(depth)) throw new Skip('maxRecursionDepth is not valid.');
      const { length, subscribe } = await subject.stream(trial, depth + 10, { atLeast: depth + 1 });
      const probe = await subscribe({ onNext: (probe) => probe.request(1) });
      probe.request(1);
      await probe.expectItems(length, '3.2');
    }),

    check('required_spec308_requestMustAddToOutstandingDemand', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, 10, { atLeast: 2 });
      const probe = await subscribe({ onNext: (probe) => probe.items.length === 1 && probe.request(3) });
      for (const n of [3, 2, 1]) probe.request(n);
      await probe.expectItems(Math.min(length, 9));
      await trial.rest();
    }),

    check('required_spec308_mustServeALongStream', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, LONG_STREAM);
      const probe = await subscribe();
      for (let n = 1; probe.requested <= length; n *= 3) {
        probe.request(n);
        await expectAll(probe, length);
        await trial.rest();
      }
    }),

    check('required_spec309_requestZeroMustSignalIllegalArgumentException', (trial) => refuses(trial, 0)),
    check('required_spec309_requestNegativeNumberMustSignalIllegalArgumentException', (trial) => refuses(trial, -7)),

    check(
      'optional_spec309_requestNegativeNumberMaySignalIllegalArgumentExceptionWithSpecificMessage',
      async (trial) => {
        const text = String((await refuses(trial, -1)).error);
        trial.assert(EXPLAINS_ITSELF.test(text), `${show(text)} neither names rule 3.9 nor asks for a positive amount`);
        if (trial.settings.profile === 'jvm') {
          trial.assert(IN_JVM_WORDS.test(text), `${show(text)} does not name rule 3.9, as the JVM kit expects`);
        }
      },
    ),

    check('optional_spec309_requestNaNOrAFractionMaySignalRangeError', async (trial) => {
      for (const n of [NaN, 0.5, 1.5]) await refuses(trial, n);
    }),

    check('required_spec316_requestMustReturnNormally', async (trial) => {
      const probe = await (await subject.stream(trial, 3, { atLeast: 0 })).subscribe();
      for (const n of [1, LONG_MAX, -1, 1]) probe.request(n);
      await trial.rest();
    }),

    check('required_spec317_mustSupportAPendingElementCountUpToLongMaxValue', serves(LONG_MAX)),
    check(
      'required_spec317_mustSupportACumulativePendingElementCountUpToLongMaxValue',
      serves(LONG_MAX / 2, LONG_MAX / 2, 1),
    ),

    check('required_spec317_demandMustNotWrapAround', async (trial) => {
      for (const half of [2 ** 30, 2 ** 31, 2 ** 52]) {
        const { length, subscribe } = await subject.stream(trial, 4);
        // The first item is in flight, so even a synchronous Publisher has to add these up.
        const onNext = (probe: Probe<T>) => probe.items.length === 1 && [half, half].forEach((n) => probe.request(n));
        const probe = await subscribe({ onNext });
        probe.request(1);
        await expectAll(probe, length);
      }
    }),

    check('optional_spec317_mayTakeInfinityForUnboundedDemand', serves(Infinity, 1, Infinity)),
  ];
}
