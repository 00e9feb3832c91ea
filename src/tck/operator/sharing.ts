import { Probe } from '../harness/probe.js';
import { finishSchedule } from '../harness/schedule.js';
import { repeatedCheck, type Check } from '../harness/suite.js';
import { Trial, type CheckContext } from '../harness/trial.js';
import { show } from '../harness/values.js';
import { Skip, Violation } from '../harness/verdicts.js';
import { isPartOf } from './model.js';
import { PLENTY, SAMPLE, type OperatorSubject } from './subject.js';

/** A subscriber takes everything at once, or after a pause, or cancels at its first item. */
type SubscriberKind = 'eager' | 'tardy' | 'leaving';

/** The subscribers to one stream. Those of a round are there together. */
type Rounds = SubscriberKind[][];

const ATTEMPTS = 3;
const CURE = 'Keep state inside subscribe, or set shared if subscribers share it on purpose.';

/** Rule 1.10: each subscriber must get what a lone one gets. That needs no model. */
export function sharingChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  const alike = (a: Probe<R>, b: Probe<R>) =>
    a.terminal === b.terminal &&
    a.items.length === b.items.length &&
    isPartOf(a.items, b.items, subject.options.ordered);

  /** Gives the eager subscribers once all are done, and how often the upstream was subscribed to. */
  async function serve(trial: Trial, rounds: Rounds) {
    const { upstream, publisher } = await subject.assemble(trial, { items: SAMPLE, ending: 'complete', late: true });
    for (const kinds of rounds) {
      const probes = kinds.map((kind) => {
        const label = `subscriber ${trial.subscribers.length + 1}`;
        return new Probe<R>(trial, { label, enough: kind === 'leaving' ? 0 : PLENTY });
      });
      for (const probe of probes) probe.attach(publisher);
      for (const probe of probes) await probe.expectSubscription();
      for (const probe of probes.filter((_, at) => kinds[at] !== 'tardy')) probe.request(2 * PLENTY);
      if (kinds.includes('tardy')) await trial.rest();
      for (const probe of probes) await finishSchedule(trial, probe, 2 * PLENTY, '1.5');
    }
    const eager = trial.subscribers.filter((_, at) => rounds.flat()[at] === 'eager') as Probe<R>[];
    return { eager, subscriptions: upstream.subscriptions.length };
  }

  const serveAlone = (context: CheckContext) => Trial.run(context, (trial) => serve(trial, [['eager']]));

  const mustServeAlike = (name: string, cases: Rounds[]) =>
    repeatedCheck(name, async (context) => {
      if (subject.shared) throw new Skip('The operator is shared on purpose.');
      const alone = await serveAlone(context);
      const [lone] = alone.eager;

      async function compare(trial: Trial, rounds: Rounds): Promise<void> {
        const { eager, subscriptions } = await serve(trial, rounds);
        const odd = eager.find((probe) => !alike(probe, lone));
        if (!odd) return;
        if (odd.terminal === 'onError' && odd.items.length === 0 && subscriptions <= alone.subscriptions) {
          throw new Skip(`A second subscriber is refused: ${odd.ending}`);
        }
        const outcome = ({ items, ending }: Probe<R>) => `${show(items)} and ${ending}`;
        trial.flag('1.10', `a lone subscriber gets ${outcome(lone)}, but one of two got ${outcome(odd)}`);
      }

      // A difference proves nothing if it goes away, or if lone subscribers differ too, as by chance or by the clock.
      for (let attempt = 1; ; attempt++) {
        try {
          for (const rounds of cases) await Trial.run(context, (trial) => compare(trial, rounds));
          return;
        } catch (error) {
          if (!(error instanceof Violation)) throw error;
          const again = await serveAlone(context);
          if (!alike(again.eager[0], lone)) throw new Skip('The output differs from one run to the next.');
          if (attempt === ATTEMPTS) throw new Violation('1.10', `${error.reason}. ${CURE}`, error.details);
        }
      }
    });

  return [
    mustServeAlike('required_spec110_mustStartAfreshForALaterSubscriber', [
      [['eager'], ['eager']],
      [['leaving'], ['eager']],
    ]),
    mustServeAlike('required_spec110_mustKeepTwoSubscribersApart', [
      [['eager', 'eager']],
      [['tardy', 'eager']],
      [['eager', 'leaving']],
      [['leaving', 'eager']],
    ]),
  ];
}
