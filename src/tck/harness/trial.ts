import type { Settings } from '../options.js';
import { within, type Clock } from './clock.js';
import { pulse, type Method } from './pulse.js';
import { Timeline } from './timeline.js';
import { hasMethods, show } from './values.js';
import { Violation } from './verdicts.js';

/** What one test knows of the verification that it is part of. */
export interface Context {
  readonly settings: Settings;
  readonly clock: Clock;
  /** The rule that the test is about. */
  readonly rule: string;
  /** Whether a violation fails the test, rather than skipping it. */
  readonly binding: boolean;
  /** Takes a violation that came after the test had passed. */
  readonly onLateViolation: (violation: Violation) => void;
}

/** For a trial whose violations are no verdict. */
export const tentative = (context: Context): Context => ({ ...context, binding: false, onLateViolation() {} });

/** A rule, or several that the same act breaks: the test's own is blamed if listed, and otherwise the first. */
export type Blame = string | readonly string[] | (() => string);

/** Calls let through after a violation, before throwing is the only way left to stop a flood. */
const FLOOD = 10_000;

/** What a step counts for if all that happened in it is that virtual time moved: a timer may tick often in silence. */
const SILENT_TICK = 1 / 100;

/** One encounter with the subject: its timeline, its first violation and the ways to wait for it. */
export class Trial {
  readonly settings: Settings;
  readonly rule: string;
  violation: Violation | undefined;
  /** The kit's Subscribers in this trial. */
  readonly subscribers: { readonly live: boolean; readonly over: boolean; readonly requested: number }[] = [];
  readonly timeline = new Timeline();
  /** Moves virtual time on after a step in which nothing happened, and tells whether it could. */
  passTime: (() => boolean) | undefined;
  private readonly pumps: (() => void)[] = [];
  private readonly cleanups: (() => void)[] = [];
  private depth = 0;
  private method: Method | undefined;
  private callsAfterViolation = 0;
  private ended = false;

  private constructor(private readonly context: Context) {
    this.settings = context.settings;
    this.rule = context.rule;
  }

  /** Runs `body` in a new trial and cleans up. Rejects with the first violation. */
  static async run(context: Context, body: (trial: Trial) => unknown): Promise<void> {
    const trial = new Trial(context);
    try {
      await body(trial);
    } finally {
      for (const cleanup of trial.cleanups) cleanup();
      trial.ended = true;
    }
    trial.throwIfViolated();
  }

  /** Notes a violation without throwing, as the subject may be on the stack. */
  flag(blame: Blame, reason: string): Violation {
    if (this.violation) return this.violation;
    const rules = [typeof blame === 'function' ? blame() : blame].flat();
    const rule = rules.includes(this.rule) ? this.rule : rules[0];
    this.violation = new Violation(rule, reason, this.timeline.toString());
    if (this.ended) this.context.onLateViolation(this.violation);
    this.context.clock.wake?.();
    return this.violation;
  }

  assert(holds: boolean, reason: string, blame: Blame = this.rule): void {
    if (!holds) this.flag(blame, reason);
    this.throwIfViolated();
  }

  /** Calls the subject, which must return normally. */
  call(label: string, method: Method, args: readonly unknown[], blame: Blame, action: () => void): void {
    const outer = this.method;
    pulse.inside?.((this.method = method));
    try {
      this.record(label + method, args, action);
    } catch (error) {
      this.flag(blame, `${method}(${args.map(show).join()}) must return normally, but threw ${show(error)}`);
    } finally {
      pulse.inside?.((this.method = outer));
    }
  }

  /** Handles a call from the subject. */
  receive(call: string, args: readonly unknown[], handle: () => void): void {
    if (!this.violation) this.record(call, args, handle);
    else if (++this.callsAfterViolation > FLOOD) throw this.violation;
  }

  /** Runs one of the caller's factories, which may be asynchronous and must give an object with these methods. */
  async create<T>(name: string, methods: string[], factory: () => T | PromiseLike<T>): Promise<T> {
    const { rule, settings } = this;
    let made: T;
    pulse.beat?.();
    try {
      const result = factory();
      // Wrapped only if need be: a timer for each trial would cost more than most trials do.
      made = hasMethods(result, 'then')
        ? await within(settings.timeout, result as PromiseLike<T>, () =>
            this.flag(rule, `${name} did not resolve within ${settings.timeout} ms`),
          )
        : (result as T);
    } catch (error) {
      throw this.flag(rule, `${name} threw ${show(error)}`);
    }
    if (hasMethods(made, ...methods)) return made;
    throw this.flag(rule, `${name} must give an object with ${methods.join(', ')}, but gave ${show(made)}`);
  }

  /** Has `pump` called at every step of every wait: this is how the kit does things "later". */
  onStep(pump: () => void): void {
    this.pumps.push(pump);
  }

  onEnd(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Lets a little time pass, and tells how much. */
  async step(): Promise<number> {
    pulse.beat?.();
    const { clock } = this.context;
    const before = this.timeline.length;
    const busy = () => this.timeline.length > before;
    for (const pump of this.pumps) pump();
    const spent = await clock.step(busy());
    if (busy() || !this.passTime?.()) return spent;
    await clock.step(true);
    return busy() ? spent : spent * SILENT_TICK;
  }

  /** Waits for `done`, and fails if the subject falls silent first. */
  async until(done: () => boolean, missing: () => string, blame: Blame = this.rule): Promise<void> {
    const { clock, binding } = this.context;
    if (await this.wait(done, clock.patience(!binding), Infinity)) return;
    if (binding) clock.expired?.();
    throw this.flag(blame, missing());
  }

  /** Waits briefly for something that need not happen, and tells whether it did. */
  async happens(done: () => boolean): Promise<boolean> {
    const { clock } = this.context;
    await this.wait(done, Math.max(clock.quiet, clock.patience(true)), clock.restless);
    return done();
  }

  /** Waits until the subject has been silent for some quiet periods. Tells whether it ever was. */
  async rest(periods = 1): Promise<boolean> {
    const { quiet, restless } = this.context.clock;
    return !(await this.wait(() => false, periods * quiet, Math.max(restless, 4 * periods * quiet)));
  }

  /** Gives false after `silenceLimit` without a call, and true once `done` or after `totalLimit`. */
  private async wait(done: () => boolean, silenceLimit: number, totalLimit: number): Promise<boolean> {
    for (let silence = 0, total = 0; ;) {
      this.throwIfViolated();
      if (done() || total >= totalLimit) return true;
      if (silence >= silenceLimit) return false;
      const before = this.timeline.length;
      const spent = await this.step();
      total += spent;
      silence += spent;
      if (this.timeline.length === before) continue;
      this.context.clock.answered?.(silence);
      silence = 0;
    }
  }

  private record(call: string, args: readonly unknown[], action: () => void): void {
    this.timeline.add(this.depth++, call, args);
    this.context.clock.wake?.();
    try {
      action();
    } finally {
      this.depth--;
    }
  }

  private throwIfViolated(): void {
    if (this.violation) throw this.violation;
  }
}
