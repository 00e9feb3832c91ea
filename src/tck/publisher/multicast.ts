import type { Probe } from '../harness/probe.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { same, show } from '../harness/values.js';
import type { Needs, PublisherSubject } from './subject.js';

const SAME_SEQUENCE = 'optional_spec111_multicast_mustProduceTheSameElementsInTheSameSequenceToAllOfItsSubscribersWhen';

/** Who asks for how many, in turn, so that each of three subscribers leads at some point. */
const TURNS = [
  [0, 1],
  [1, 2],
  [0, 1],
  [2, 3],
  [2, 1],
  [2, 1],
  [1, 3],
  [0, 2],
  [0, 1],
];

/** Rules 1.10 and 1.11: several subscribers to one Publisher. */
export function multicastChecks<T>(subject: PublisherSubject<T>): Check[] {
  async function gather(trial: Trial, count: number, wanted: number, needs?: Needs) {
    const { length, subscribe } = await subject.stream(trial, wanted, needs);
    const probes: Probe<T>[] = [];
    for (let number = 1; number <= count; number++) probes.push(await subscribe({ label: `subscriber ${number}` }));
    return { length, probes };
  }

  function expectSameItems(trial: Trial, probes: Probe<T>[], length: number): void {
    const [first, ...others] = probes.map(({ items }) => items.slice(0, length));
    for (const other of others)
      trial.assert(same(first, other), `one subscriber got ${show(first)}, another ${show(other)}`);
  }

  const requestingUpfront = (completion: boolean) => async (trial: Trial) => {
    const { length, probes } = await gather(trial, 3, 3, { completion });
    for (const probe of probes) probe.request(length + 1);
    for (const probe of probes) await probe.expectItems(length);
    if (completion) for (const probe of probes) await probe.expectEnd('onComplete');
    expectSameItems(trial, probes, length);
  };

  return [
    // A Publisher may serve or refuse further subscribers. The probes check the rules either way.
    check('required_spec110_mustKeepTheRulesForEverySubscriber', async (trial) => {
      const { probes } = await gather(trial, 2, 3, { atLeast: 0 });
      for (const probe of probes) {
        probe.request(1);
        await trial.rest();
      }
    }),

    check('optional_spec111_maySupportMultiSubscribe', async (trial) => {
      const { probes } = await gather(trial, 2, 1, { atLeast: 0 });
      await trial.rest();
      for (const { terminal, ending } of probes) trial.assert(terminal !== 'onError', `a subscriber got ${ending}`);
    }),

    check('optional_spec111_registeredSubscribersMustReceiveOnNextOrOnCompleteSignals', async (trial) => {
      const { probes } = await gather(trial, 2, 1, { atLeast: 0 });
      for (const probe of probes) probe.request(1);
      for (const probe of probes) {
        const unserved = () => `a subscriber got ${probe.ending}`;
        await trial.until(() => probe.items.length > 0 || !!probe.terminal, unserved);
        trial.assert(probe.terminal !== 'onError', unserved());
      }
    }),

    check(`${SAME_SEQUENCE}RequestingOneByOne`, async (trial) => {
      const { length, probes } = await gather(trial, 3, 5, { completion: true });
      for (const [who, n] of TURNS) {
        probes[who].request(n);
        await probes[who].expectItems(Math.min(probes[who].requested, length));
      }
      for (const probe of probes) probe.request(length);
      for (const probe of probes) await probe.expectEnd('onComplete');
      expectSameItems(trial, probes, length);
    }),

    check(`${SAME_SEQUENCE}RequestingManyUpfront`, requestingUpfront(false)),
    check(`${SAME_SEQUENCE}RequestingManyUpfrontAndCompleteAsExpected`, requestingUpfront(true)),
  ];
}
