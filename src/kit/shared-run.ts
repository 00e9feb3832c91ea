import { currentRun, Run } from '../run/run.js';
import { observe } from './graph/observing.js';
import type { InRun } from './pauses.js';
import type { Sink, Source } from './source.js';
import { attachWithin } from './stack-break.js';

/** The run of a source that has many subscribers, each with a run of its own. They pause together. */
export class SharedRun implements InRun {
  readonly run: Run;
  /** The subscribers that count on it not pausing. */
  private readonly synchronous = new Set<InRun>();

  /** With an `owner`, it is a part of the run of that. */
  constructor(private readonly owner?: InRun) {
    this.run = owner?.run ?? new Run(false);
  }

  /** Whether it is taking the steps that a pause has left. */
  get isResuming(): boolean {
    return this.run.pacer.isResuming;
  }

  /** Whether its stages are known to be in the context in which it was connected. */
  get keepsContext(): boolean {
    return this.run.keepsContext;
  }

  /** Subscribes to the source. A pause that is under way, or that begins meanwhile, holds for the caller's run too. */
  start<T>(depth: number, source: Source<T>, sink: Sink<T>): void {
    const { run } = this;
    const caller = currentRun();
    if (caller !== undefined) run.pacer.follow(caller.pacer);
    run.start({ attach: (last: Sink<T>) => attachWithin(depth, source, last) }, sink);
    caller?.pacer.follow(run.pacer);
  }

  /** Takes on what a subscriber's run asks for, and says whether that has the same async context. */
  add(subscriber: InRun): boolean {
    const { observation, pacer, lifetime } = subscriber.run;
    if (this.owner === undefined) {
      if (observation !== undefined && this.run.pacer.isNew) observe(this, observation.timed);
      if (lifetime.grace !== undefined) this.run.lifetime.grace = lifetime.grace;
      if (!pacer.awaited) this.synchronous.add(subscriber);
      this.run.pacer.awaited = this.synchronous.size === 0;
      this.run.pacer.shareClockOf(pacer);
    }
    return subscriber.run.hasContextOf(this.run);
  }

  remove(subscriber: InRun): void {
    // A source that goes on after all have left must not freeze the process.
    if (this.synchronous.delete(subscriber)) this.run.pacer.awaited = this.synchronous.size === 0;
  }

  /** It has no consumer of its own, so the clean-ups that wait for one go to its last subscriber. */
  endWith(subscriber: InRun): void {
    if (this.owner === undefined) this.run.lifetime.handTo(subscriber.run.lifetime);
  }

  /** Runs `step` for a new subscriber when the pause is over. */
  deferFor(subscriber: InRun, step: () => void): void {
    const [pause] = this.run.pacer.pauses ?? [];
    if (pause === undefined) step();
    else pause.add(subscriber.run.pacer, step);
  }

  /** Whether a new subscriber would come in the middle of a pause. One that is synchronous cannot wait, and so ends it. */
  isPausedFor(subscriber: InRun): boolean {
    const { pacer } = this.run;
    if (!subscriber.run.pacer.awaited) while (pacer.pause !== undefined && pacer.catchUp());
    return (pacer.pauses?.size ?? 0) > 0;
  }

  /** Steps into a subscriber's run, until `leave` is given the result. If the context differs, its outlet sees to that. */
  enter({ run }: InRun, sameContext: boolean): Run | undefined {
    run.pacer.follow(this.run.pacer);
    return sameContext && this.run.keepsContext ? run.arrive() : currentRun();
  }

  /** Like `enter`, for a processor, whose subscribers are called in the context of whoever pushes. */
  enterPushing({ run }: InRun): Run | undefined {
    run.pacer.notePush();
    return run.arrive(true);
  }

  leave({ run }: InRun, outer: Run | undefined): void {
    run.leave(outer);
  }
}
