import { areAlike, captureContext, type Context } from '../schedulers/context.js';
import { ErrorLedger } from './error-ledger.js';
import { Lifetime } from './lifetime.js';
import { Pacer } from './pacer.js';

/** How many milliseconds work under way may take to end after a cancel, unless the consumer says otherwise. */
const DEFAULT_GRACE = 100;

/** How far a source has got with an input of known size. */
export interface Gauge {
  readonly done: number;
  /** `undefined` while it is not known. */
  readonly total: number | undefined;
}

/** Set on a run in which a stage wants to know what the stages above it hold or discard. */
export interface Observation {
  /** Whether it also wants to know where the time goes. */
  timed: boolean;
  readonly gauges: Gauge[];
}

/** The run whose stages are at work, if any. */
let current: Run | undefined;

export const currentRun = (): Run | undefined => current;

/** One subscription, from its consumer up to its sources, inner streams included. It calls them in its async context. */
export class Run {
  readonly pacer: Pacer;
  readonly lifetime = new Lifetime();
  observation: Observation | undefined = undefined;
  private ledger: ErrorLedger | undefined = undefined;
  private context: Context | undefined = undefined;
  /** True once a hot source has called this run from another async context. */
  private contextUnsure = false;

  /** `awaited` says that the consumer is asynchronous, and so cannot tell a pause. */
  constructor(awaited: boolean) {
    this.pacer = new Pacer(this, awaited);
  }

  get errors(): ErrorLedger {
    return (this.ledger ??= new ErrorLedger());
  }

  /** For how long work under way is waited for after a cancel. A synchronous consumer or a virtual clock would not wait. */
  get grace(): number {
    return this.lifetime.grace ?? (this.pacer.inRealTime ? DEFAULT_GRACE : 0);
  }

  /** Whether its stages may signal right now. If not, they hand their work to `defer`. */
  get active(): boolean {
    return current === this && this.pacer.pause === undefined;
  }

  /** Subscribes the consumer's sink to its source. */
  start<Sink>(source: { attach(sink: Sink): void }, sink: Sink): void {
    const outer = this.arrive();
    try {
      source.attach(sink);
    } finally {
      current = outer;
    }
    this.pacer.subscribed();
    // A run that has ended by now never needs its context, and is spared the cost.
    if (!this.lifetime.ended) this.ownContext();
  }

  /** Runs `task` at once, in the subscriber's context. */
  enter(task: () => void): void {
    if (current === this) return task();
    const outer = this.arrive();
    try {
      this.ownContext().runInAsyncScope(task);
    } finally {
      current = outer;
    }
  }

  /** Like `enter`, but during a pause `step` waits for its end. */
  defer(step: () => void): void {
    if (this.pacer.pause === undefined) this.enter(step);
    else this.pacer.pause.add(this.pacer, step);
  }

  /** Like `enter`, from a promise that was awaited in the run. That has kept the context, which saves a switch. */
  wake<V>(task: (value: V) => void, value: V): void {
    this.pacer.pause?.unwound();
    if (this.contextUnsure === true) return this.enter(task.bind(undefined, value));
    const outer = this.arrive();
    try {
      task(value);
    } finally {
      current = outer;
    }
  }

  /** Makes this the current run without a change of context, until `leave` is given the result. */
  arrive(fromAnyContext = false): Run | undefined {
    const outer = current;
    if (fromAnyContext) this.contextUnsure = true;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    current = this;
    return outer;
  }

  leave(outer: Run | undefined): void {
    current = outer;
  }

  /** Whether its stages are known to be in its own context whenever they work. */
  get keepsContext(): boolean {
    return !this.contextUnsure;
  }

  hasContextOf(other: Run): boolean {
    return areAlike(this.ownContext(), other.ownContext());
  }

  private ownContext(): Context {
    return (this.context ??= captureContext());
  }
}
