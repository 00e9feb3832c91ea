import { isVirtual, schedulerOr } from '../schedulers/default.js';
import { notePausedNewRun } from './new-runs.js';
import { Pause, type Pausable } from './pause.js';
import { FIRST_STRIDE, firstStride, LONGEST_STRIDE, Slice, slicing } from './slice.js';

/** How many pieces of work a resumed run may begin without a look at the clock, so that it always gets some done. */
const HEAD_START = 3;

/** Counts the steps of a run, and pauses it when it has had its share of the thread. */
export class Pacer implements Pausable {
  pause: Pause | undefined = undefined;
  pauses: Set<Pause> | undefined = undefined;
  private steps: number;
  private slice: Slice | undefined = undefined;
  private virtual = false;
  /** Whether a producer that cannot be slowed has pushed an item since the last look at the clock. */
  private pushed = false;
  private subscribing = true;
  private resuming = false;
  private catchingUp = false;
  private headStart = 0;

  /** A run that is not `awaited` pauses only when it spins on promises, since its caller expects it to be synchronous. */
  constructor(
    private readonly run: { enter(step: () => void): void },
    public awaited: boolean,
  ) {
    this.steps = firstStride(awaited);
  }

  /** Whether the consumer awaits the end, and time passes by itself. */
  get inRealTime(): boolean {
    return this.awaited && !this.virtual;
  }

  /** Whether the call that subscribed the run has yet to return. */
  get isNew(): boolean {
    return this.subscribing;
  }

  /** Whether it is taking the steps that a pause has left. */
  get isResuming(): boolean {
    return this.resuming;
  }

  /** How many steps may be taken before the next look at the clock. */
  get stride(): number {
    return this.steps > 1 ? this.steps : 1;
  }

  subscribed(): void {
    this.subscribing = false;
    if (this.pause !== undefined) notePausedNewRun(this);
  }

  /** A virtual clock would not wait for a pause, so a run that goes by one never pauses. */
  useVirtualTime(): void {
    this.virtual = true;
  }

  /** Takes over from `other` whether time is virtual. */
  shareClockOf(other: Pacer): void {
    this.virtual ||= other.virtual;
  }

  notePush(): void {
    this.pushed = true;
  }

  /** Counts steps of work, which are `done` or about to be, and says whether the run is paused now. */
  spend(steps: number, done = true): boolean {
    if ((this.steps -= steps) <= 0 && (done || this.headStart-- <= 0)) this.look();
    return this.pause !== undefined;
  }

  /** Counts steps that are to be taken in one go, unless they are too many for that. */
  reserve(steps: number): boolean {
    if (this.pause !== undefined || (this.awaited && steps > (this.slice?.stride ?? FIRST_STRIDE))) return false;
    this.steps -= Math.min(steps, LONGEST_STRIDE);
    return true;
  }

  /** Pauses along with another run that has been called on the same stack, if that is paused. */
  follow(other: Pacer): void {
    if (this.pause === undefined) other.pause?.include(this);
  }

  /** Takes the steps of the oldest pause now, for a caller that will not wait. Says whether there was one. */
  catchUp(): boolean {
    const [oldest] = this.pauses ?? [];
    const { catchingUp } = this;
    this.catchingUp = true;
    oldest?.resume();
    this.catchingUp = catchingUp;
    return oldest !== undefined;
  }

  resume(step: () => void): void {
    const { resuming } = this;
    this.pause?.unwound();
    this.resuming = true;
    this.headStart = HEAD_START;
    this.run.enter(step);
    this.resuming = resuming;
  }

  private look(): void {
    const slice = (this.slice ??= new Slice());
    const synchronous = this.virtual || (this.pushed && !this.awaited) || isVirtual(schedulerOr(undefined));
    this.pushed = false;
    if (synchronous && !(slicing.forced && this.awaited)) return void (this.steps = LONGEST_STRIDE);
    if (slice.isUsedUp(this.awaited, this.catchingUp) && this.pause === undefined) new Pause(this);
    this.steps = slice.stride;
  }
}
