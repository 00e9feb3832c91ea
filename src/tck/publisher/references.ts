import { leaking } from '../harness/collector.js';
import { Probe } from '../harness/probe.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import type { PublisherSubject, TestStream } from './subject.js';

interface EndCase<T> {
  readonly name: string;
  readonly rule: string;
  readonly reach: (probe: Probe<T>, length: number) => Promise<void>;
}

async function cancel<T>(probe: Probe<T>, length: number): Promise<void> {
  if (length > 1) {
    probe.request(1);
    await probe.expectItems(1, '3.8');
  }
  probe.cancel();
}

function complete<T>(probe: Probe<T>, length: number): Promise<void> {
  probe.request(length + 1);
  return probe.expectEnd('onComplete', '1.5');
}

/** A separate function, since its async caller's suspended frame would keep the Subscriber alive. */
function attachWeakly<T>(probe: Probe<T>, { publisher }: TestStream<T>): WeakRef<object> {
  const subscriber = probe.createSubscriber();
  probe.attach(publisher, subscriber);
  return new WeakRef(subscriber);
}

/** Rules 3.13 and 1.6: a Publisher drops its Subscriber after a cancel or a terminal signal. */
export function referenceChecks<T>(subject: PublisherSubject<T>): Check[] {
  async function end(trial: Trial, ending: EndCase<T>) {
    const stream = await subject.stream(trial, 3, { atLeast: 0 });
    const probe = new Probe(trial, stream.bounds);
    const subscriber = attachWeakly(probe, stream);
    await probe.expectSubscription();
    await ending.reach(probe, stream.length);
    // The stream is kept alive: a Subscriber that is collected along with its Publisher proves nothing.
    return { refs: [subscriber], release: () => probe.release(), stream };
  }

  return [
    check('required_spec313_cancelMustMakeThePublisherEventuallyDropAllReferencesToTheSubscriber', async (trial) => {
      const endings: EndCase<T>[] = [{ name: 'cancel', rule: '3.13', reach: cancel }];
      if (subject.completes) endings.unshift({ name: 'onComplete', rule: '1.6', reach: complete });
      const leak = (await leaking(trial, endings, (ending) => end(trial, ending))).at(-1);
      if (leak) trial.flag(leak.rule, `the Subscriber was still reachable after ${leak.name}`);
    }),
  ];
}
