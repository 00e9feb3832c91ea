import type { Scheduler } from '../protocol/interfaces.js';
import { areAlike, captureContext, type Context } from '../schedulers/context.js';
import { isVirtual, schedulerOr } from '../schedulers/default.js';
import { inLane } from '../schedulers/lanes.js';
import { notePausedNewcomer } from './new-runs.js';
import { Pause, type Pausable } from './pause.js';
import { FIRST_STRIDE, LONGEST_STRIDE, Slice, slicing } from './slice.js';

/** How far a source has got with an input of known size. */
export interface Gauge {
  readonly done: number;
  /** `undefined` while it is not known. */
  readonly total: number | undefined;
}

/** How often a run that has been resumed may begin some work unchecked. Otherwise it might never get any done. */
const HEAD_START = 3;

/** The run whose stages are at work, if any. */
let current: Run | undefined;

export const currentRun = (): Run | undefined => current;

/** One subscription, from its consumer up to its sources, inner streams included. */
export class Run implements Pausable {
  pause: Pause | undefined = undefined;
  pauses: Set<Pause> | undefined = undefined;
  /** How many more steps it may take before it looks at the clock. */
  steps: number;
  /** Whether a stage wants to know what the stages above it hold or discard. */
  watched = false;
  /** Whether a stage wants to know where the time goes. */
  inspected = false;
  /** Whether it goes by a virtual clock, which would not wait for a pause. */
  virtual = false;
  /** Whether a producer that cannot be slowed has pushed into it since the last look at the clock. */
  pushed = false;
  /** Whether the call that subscribed it has returned. */
  begun = false;
  /** Whether it is taking the steps that a pause has left. */
  resuming = false;
  /** Fails the run at its consumer, for as long as it has one. */
  consumer: { fail(error: unknown): void } | undefined = undefined;
  /** Whether the consumer has had all the items and a normal end. */
  succeeded = false;
  gauges: Gauge[] | undefined = undefined;
  /** The errors that wait for clean-ups, by stage. */
  carried: Map<object, unknown> | undefined = undefined;
  private cleanups: Set<() => unknown> | undefined = undefined;
  private context: Context | undefined = undefined;
  /** Whether it has worked in a pusher's context, which its promises may have taken along. */
  private borrowed = false;
  private headStart = 0;
  private slice: Slice | undefined = undefined;
  private heard: WeakSet<object> | undefined = undefined;

  /** `awaited` says that the consumer is asynchronous, and so cannot tell a pause. */
  constructor(public awaited: boolean) {
    this.steps = slicing.forced ? 0 : awaited ? FIRST_STRIDE : 8 * FIRST_STRIDE;
  }

  /** Subscribes the consumer's sink to its source. */
  begin<Sink>(consumer: Run['consumer'], source: { attach(sink: Sink): void }, sink: Sink): void {
    const outer = this.arrive();
    this.consumer = consumer;
    try {
      source.attach(sink);
    } finally {
      current = outer;
    }
    this.begun = true;
    if (this.consumer === undefined) return;
    this.keepContext();
    if (this.pause !== undefined) notePausedNewcomer(this);
  }

  /** The consumer has finished. Gives the clean-ups that have waited for that. */
  end(): (() => unknown)[] | undefined {
    const { cleanups } = this;
    this.consumer = this.cleanups = undefined;
    return cleanups && [...cleanups];
  }

  /** Whether its stages may go on as they are. If not, they hand their work to `attend`. */
  get going(): boolean {
    return current === this && this.pause === undefined;
  }

  /** Runs `step` in the subscriber's context, or leaves it for the end of a pause. */
  attend(step: () => void): void {
    if (this.pause === undefined) this.enter(step);
    else this.pause.add(this, step);
  }

  /** Runs `task` at once, in the subscriber's context. */
  enter(task: () => void): void {
    if (current === this) return task();
    const outer = this.arrive();
    try {
      this.keepContext().runInAsyncScope(task);
    } finally {
      current = outer;
    }
  }

  /** Takes the present context for the subscriber's, until `leave` is given the result. */
  arrive(): Run | undefined {
    const outer = current;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    current = this;
    return outer;
  }

  /** Like `arrive`, for a processor, whose subscribers are called in the pusher's context. */
  borrow(): Run | undefined {
    this.borrowed = this.pushed = true;
    return this.arrive();
  }

  leave(outer: Run | undefined): void {
    current = outer;
  }

  /** Calls `task` from a promise that was awaited in the run, which has kept the context and needs no `enter`. */
  wake<V>(task: (value: V) => void, value: V): void {
    this.pause?.unwound();
    if (this.borrowed === true) return this.enter(task.bind(undefined, value));
    const outer = this.arrive();
    try {
      task(value);
    } finally {
      current = outer;
    }
  }

  /** Captures the context. A run that ends while it is being subscribed never needs it, and so is spared the cost. */
  keepContext(): Context {
    return (this.context ??= captureContext());
  }

  /** Whether it is in the context of `other` whenever it works. */
  isAtHomeIn(other: Run): boolean {
    return areAlike(this.keepContext(), other.keepContext());
  }

  get inPushersContext(): boolean {
    return this.borrowed;
  }

  /** Counts steps of work, which are `done` or about to be, and says whether the run is paused now. */
  spend(steps: number, done = true): boolean {
    if ((this.steps -= steps) <= 0 && (done || this.headStart-- <= 0)) this.look();
    return this.pause !== undefined;
  }

  /** Whether so many steps may be taken in one go. */
  affords(steps: number): boolean {
    return this.pause === undefined && steps <= (this.awaited ? (this.slice?.stride ?? FIRST_STRIDE) : Infinity);
  }

  /** Pauses along with another run that has been called on the same stack, if that is paused. */
  follow(other: Run): void {
    if (this.pause === undefined) other.pause?.include(this);
  }

  /** Takes the steps of the oldest pause now, for a producer that will not wait. Says whether there was one. */
  catchUp(): boolean {
    const [oldest] = this.pauses ?? [];
    oldest?.resume();
    return oldest !== undefined;
  }

  /** Gives it one more slice if it is in a pause, which must not be taken for a silence of its source. */
  speakUp(): void {
    if (this.pause === undefined && this.catchUp()) (this.pause as Pause | undefined)?.unwound();
  }

  resume(step: () => void): void {
    const { resuming } = this;
    this.pause?.unwound();
    this.resuming = true;
    this.headStart = HEAD_START;
    this.enter(step);
    this.resuming = resuming;
  }

  /** The scheduler given, or else the default one. */
  clock(given: Scheduler | undefined): Scheduler {
    const scheduler = schedulerOr(given);
    this.virtual ||= isVirtual(scheduler);
    return inLane('step', scheduler);
  }

  /** Runs `cleanup` when the consumer has finished, unless the function that is returned has been called. */
  onEnd(cleanup: () => unknown): () => void {
    (this.cleanups ??= new Set()).add(cleanup);
    return () => void this.cleanups?.delete(cleanup);
  }

  /** Tells the run how far one of its sources has got, for a display of progress. */
  measure(gauge: Gauge): void {
    if (this.watched) (this.gauges ??= []).push(gauge);
  }

  /** Notes that somebody is told of an error, and says whether it is news. Each group has a copy of its source's. */
  hears(error: unknown): boolean {
    if (typeof error !== 'object' || error === null) return true;
    const heard = (this.heard ??= new WeakSet());
    return !heard.has(error) && Boolean(heard.add(error));
  }

  /** Whether a stage is holding `error` back until its clean-ups are done, and will then pass it on or report it. */
  carries(error: unknown): boolean {
    for (const carried of this.carried?.values() ?? []) if (carried === error) return true;
    return false;
  }

  private look(): void {
    const slice = (this.slice ??= new Slice());
    const synchronous = this.virtual || (this.pushed && !this.awaited) || isVirtual(schedulerOr(undefined));
    this.pushed = false;
    if (synchronous && !(slicing.forced && this.awaited)) return void (this.steps = LONGEST_STRIDE);
    if (slice.isUsedUp(this.awaited) && this.pause === undefined) new Pause(this);
    this.steps = slice.stride;
  }
}
