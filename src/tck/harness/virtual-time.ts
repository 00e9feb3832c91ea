import type { Disposable, Scheduler } from '../../protocol/interfaces.js';
import type { Trial } from './trial.js';
import { show } from './values.js';

type Task = () => void;

/** How often tasks may schedule others without a delay before the rest of the trial gets a turn. */
const MOST_ROUNDS = 100;

/**
 * The clock of one trial. It jumps to the next task or alarm whenever nothing else happens, and stops once every
 * subscriber is gone, so that a task that was left behind is still there to be seen.
 */
export class VirtualTime {
  /** The only part that the subject under test gets. */
  readonly scheduler: Scheduler = {
    now: () => ((this.used = true), this.now),
    schedule: (task, delay = 0) => this.schedule(task, delay),
  };
  used = false;
  /** The delays that the subject has asked for. */
  readonly delays = new Set<number>();
  /** How late a task with a delay runs, as it may on a real clock. */
  lag = 0;
  private readonly tasks = new Map<number, Set<Task>>();
  private readonly alarms = new Set<number>();

  /** With `outlivesSubscribers`, time goes on without subscribers. */
  constructor(
    private readonly trial: Trial,
    private readonly outlivesSubscribers: boolean,
  ) {
    trial.onStep(() => this.runDue());
    trial.passTime = this.jump.bind(this);
  }

  get now(): number {
    return this.trial.timeline.time;
  }

  /** When the next task is due: `Infinity` if there is none. */
  get nextDue(): number {
    return earliest(this.tasks.keys());
  }

  /** Makes time halt `ms` from now, after that moment's tasks. Returns a test of whether that moment has come. */
  alarm(ms: number): () => boolean {
    const time = this.now + ms;
    if (ms > 0) this.alarms.add(time);
    return () => this.now >= time;
  }

  /** Lets `ms` go by, unless time stops first. */
  async pass(ms: number): Promise<void> {
    const rung = this.alarm(ms);
    await this.trial.happens(() => rung() || this.stopped);
  }

  private get stopped(): boolean {
    return !this.outlivesSubscribers && this.trial.subscribers.every(({ over }) => over);
  }

  private jump(): boolean {
    const next = Math.min(this.nextDue, earliest(this.alarms));
    if (next === Infinity || this.stopped) return false;
    this.trial.timeline.time = next;
    this.alarms.delete(next);
    this.runDue();
    return true;
  }

  private runDue(): void {
    for (let round = 0, due = this.nextDue; round < MOST_ROUNDS && due <= this.now; round++, due = this.nextDue) {
      const tasks = this.tasks.get(due)!;
      this.tasks.delete(due);
      for (const task of tasks) task();
    }
  }

  private schedule(action: () => unknown, delay: number): Disposable {
    if (!(delay >= 0 && delay < Infinity)) {
      throw new RangeError(`schedule: the delay must be a number of milliseconds from 0, but is ${show(delay)}.`);
    }
    this.used = true;
    this.delays.add(delay);
    const due = this.now + delay + (delay > 0 ? this.lag : 0);
    const tasks = this.tasks.get(due) ?? new Set();
    const dispose = (): void => {
      handle.disposed = true;
      tasks.delete(task);
      if (this.tasks.get(due)?.size === 0) this.tasks.delete(due);
    };
    const task = (): void => {
      dispose();
      try {
        action();
      } catch (error) {
        this.trial.flag('1.4', `a task threw ${show(error)}`);
      }
    };
    const handle = { disposed: false, dispose, [Symbol.dispose]: dispose };
    this.tasks.set(due, tasks.add(task));
    return handle;
  }
}

function earliest(times: Iterable<number>): number {
  let first = Infinity;
  for (const time of times) first = Math.min(first, time);
  return first;
}
