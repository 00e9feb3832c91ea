import type { Publisher } from '../../protocol/interfaces.js';
import { mapPlan, type UpstreamPlan } from '../harness/plan.js';
import type { Probe } from '../harness/probe.js';
import { finishSchedule, playSchedule, type Schedule } from '../harness/schedule.js';
import type { Trial } from '../harness/trial.js';
import { Upstream } from '../harness/upstream.js';
import { VirtualTime } from '../harness/virtual-time.js';
import { elementFactory } from '../options.js';
import { compare, predict } from './model.js';
import type { Operator, OperatorOptions, TimedOperator } from './options.js';

/** More output than any model is likely to have. An operator that goes on beyond it is cancelled. */
export const PLENTY = 10_000;

/** The input of the tests that generate none. */
export const SAMPLE = [3, 1, 4, 1, 5, 9, 2, 6];

export const inside = (at: number, action: number | 'cancel'): Schedule[number] => ({ at, action, later: false });

export const TAKE_ALL: Schedule = [inside(0, PLENTY)];

/** The operator, applied to one of the kit's upstreams. */
export interface Assembly<T, R> {
  readonly plan: UpstreamPlan<T>;
  readonly upstream: Upstream<T>;
  readonly publisher: Publisher<R>;
}

export class OperatorSubject<T, R> {
  readonly element: (n: number) => T;
  readonly cancelsUpstream: boolean;
  readonly shared: boolean;
  private readonly clocks = new WeakMap<Trial, VirtualTime>();

  constructor(
    private readonly operator: TimedOperator<T, R>,
    readonly options: OperatorOptions<T, R>,
  ) {
    this.element = elementFactory(options);
    this.cancelsUpstream = options.cancelsUpstream ?? true;
    this.shared = options.shared ?? !this.cancelsUpstream;
  }

  /** The trial's virtual time, if the operator goes by it. */
  time(trial: Trial): VirtualTime | undefined {
    if (this.options.virtualTime && !this.clocks.has(trial))
      this.clocks.set(trial, new VirtualTime(trial, this.shared));
    return this.clocks.get(trial);
  }

  assemble(trial: Trial, numbers: UpstreamPlan<number>, judgesCalls = false): Promise<Assembly<T, R>> {
    return this.apply(trial, mapPlan(numbers, this.element), judgesCalls);
  }

  async apply(trial: Trial, plan: UpstreamPlan<T>, judgesCalls = false): Promise<Assembly<T, R>> {
    const { operator } = this;
    const time = this.time(trial);
    const upstream = new Upstream(trial, plan, { judgesCalls, time });
    // Without virtual time there is no second argument, which the operator might take for an option of its own.
    const publisher = await trial.create('the operator', ['subscribe'], () =>
      time
        ? operator(upstream.publisher, { scheduler: time.scheduler })
        : (operator as Operator<T, R>)(upstream.publisher),
    );
    return { plan, upstream, publisher };
  }

  /** Plays an upstream and a schedule to their end, and compares the outcome with the model. */
  async play(trial: Trial, numbers: UpstreamPlan<number>, schedule: Schedule, judgesCalls = false): Promise<void> {
    const { plan, upstream, publisher } = await this.assemble(trial, numbers, judgesCalls);
    const expected = predict(this.options, plan, upstream.error);
    const length = expected.items?.length ?? 0;
    const owed = expected.whole ? length : 0;
    const time = this.time(trial);
    const probe = await playSchedule(trial, publisher, schedule, owed, { enough: length + PLENTY }, time);
    // Timers must also get to fire while there is no demand.
    if (time && probe.live) await trial.rest();
    await finishSchedule(trial, probe, length + 2 * PLENTY, plan.ending === 'error' ? '4.2' : '1.5');
    compare(trial, this.options, { plan, upstream, expected }, probe);
    await this.expectReleased(trial, upstream, probe);
  }

  /** A subscription that is over must leave no upstream running, and no task waiting. */
  async expectReleased(trial: Trial, upstream: Upstream<T>, probe: Probe<R>): Promise<void> {
    if (!this.cancelsUpstream) return;
    const [reason, rule] = probe.cancelled
      ? ['cancel did not reach the upstream', '3.12']
      : [`the operator signalled ${probe.ending} and left its upstream running`, '2.6'];
    for (const subscription of upstream.subscriptions) await subscription.expectCancel(reason, rule);

    const time = this.time(trial);
    if (!time || this.shared || (await trial.happens(() => time.nextDue === Infinity))) return;
    const end = probe.cancelled ? 'cancel' : probe.terminal;
    throw trial.flag(
      probe.cancelled ? '3.12' : '1.6',
      `a task for ${time.nextDue} ms was still scheduled after ${end}`,
    );
  }
}
