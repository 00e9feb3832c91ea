import type { Settings } from '../options.js';
import { within, type Clock } from './clock.js';
import { heartbeat, type Method } from './heartbeat.js';
import { Timeline } from './timeline.js';
import { hasMethods, isErrorOf, show } from './values.js';
import { Violation } from './verdicts.js';

/** What one test knows of the verification that it is part of. */
export interface CheckContext {
  readonly settings: Settings;
  readonly clock: Clock;
  /** The rule that the test is about. */
  readonly rule: string;
  /** Whether a violation fails the test, rather than skipping it. */
  readonly binding: boolean;
  /** Takes a violation that came after the test had passed. */
  readonly onLateViolation: (violation: Violation) => void;
}

/** A context in which a violation does not fail the test. */
export const nonBinding = (base: CheckContext): CheckContext => ({ ...base, binding: false, onLateViolation() {} });

/** A rule, or several that the same act breaks: the test's own is blamed if listed, and otherwise the first. */
export type RuleAtFault = string | readonly string[] | (() => string);

/** How many calls are ignored after a violation, before the kit throws to stop an endless loop. */
const FLOOD = 10_000;

/** The weight of a step in which only virtual time moved. It is small, since a timer may tick often in silence. */
const SILENT_TICK = 1 / 100;

/** One run of the subject under test: its timeline, its first violation, and the ways to wait for it. */
export class Trial {
  readonly settings: Settings;
  readonly rule: string;
  violation: Violation | undefined;
  /** The kit's Subscribers in this trial. */
  readonly subscribers: { readonly live: boolean; readonly over: boolean; readonly requested: number }[] = [];
  readonly timeline = new Timeline();
  /** Moves virtual time on after a step in which nothing happened, and tells whether it could. */
  passTime: (() => boolean) | undefined;
  private readonly stepCallbacks: (() => void)[] = [];
  private readonly cleanups: (() => void)[] = [];
  private depth = 0;
  private method: Method | undefined;
  private callsAfterViolation = 0;
  private ended = false;

  private constructor(private readonly context: CheckContext) {
    this.settings = context.settings;
    this.rule = context.rule;
  }

  /** Runs `body` in a new trial and cleans up. Rejects with the first violation. */
  static async run<R>(context: CheckContext, body: (trial: Trial) => R | PromiseLike<R>): Promise<R> {
    const trial = new Trial(context);
    let result: R;
    try {
      result = await body(trial);
    } finally {
      for (const cleanup of trial.cleanups) cleanup();
      trial.ended = true;
    }
    trial.throwIfViolated();
    return result;
  }

  /** Notes a violation without throwing, as the subject may be on the stack. */
  flag(rules: RuleAtFault, reason: string): Violation {
    if (this.violation) return this.violation;
    const listed = [typeof rules === 'function' ? rules() : rules].flat();
    const rule = listed.includes(this.rule) ? this.rule : listed[0];
    this.violation = new Violation(rule, reason, this.timeline.toString());
    if (this.ended) this.context.onLateViolation(this.violation);
    this.context.clock.wake?.();
    return this.violation;
  }

  assert(holds: boolean, reason: string, rules: RuleAtFault = this.rule): void {
    if (!holds) this.flag(rules, reason);
    this.throwIfViolated();
  }

  /** Calls the subject, which must return normally. */
  call(label: string, method: Method, args: readonly unknown[], rules: RuleAtFault, action: () => void): void {
    const outer = this.method;
    heartbeat.inside?.((this.method = method));
    try {
      this.record(label + method, args, action);
    } catch (error) {
      this.flag(rules, `${method}(${args.map(show).join()}) must return normally, but threw ${show(error)}`);
    } finally {
      heartbeat.inside?.((this.method = outer));
    }
  }

  /** Rules 1.9 and 2.13: `null` is the one argument that must be answered by throwing. */
  expectNullRefused(method: string, call: (nothing: never) => void): void {
    let outcome = 'returned normally';
    try {
      call(null as never);
    } catch (error) {
      if (isErrorOf(TypeError, error)) return;
      outcome = `threw ${show(error)}`;
    }
    throw this.flag(this.rule, `${method}(null) must throw a TypeError, but ${outcome}`);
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
    heartbeat.beat?.();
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

  /** Has `callback` called at every step of every wait: this is how the kit does things "later". */
  onStep(callback: () => void): void {
    this.stepCallbacks.push(callback);
  }

  onEnd(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Lets a little time pass, and tells how much. */
  async step(): Promise<number> {
    heartbeat.beat?.();
    const { clock } = this.context;
    const before = this.timeline.length;
    const busy = () => this.timeline.length > before;
    for (const callback of this.stepCallbacks) callback();
    const spent = await clock.step(busy());
    if (busy() || !this.passTime?.()) return spent;
    await clock.step(true);
    return busy() ? spent : spent * SILENT_TICK;
  }

  /** Waits for `done`, and fails if the subject falls silent first. */
  async until(done: () => boolean, missing: string | (() => string), rules: RuleAtFault = this.rule): Promise<void> {
    const { clock, binding } = this.context;
    if (await this.wait(done, clock.patience(!binding), Infinity)) return;
    if (binding) clock.expired?.();
    throw this.flag(rules, typeof missing === 'string' ? missing : missing());
  }

  /** Waits briefly for something that need not happen, and tells whether it did. */
  async happens(done: () => boolean): Promise<boolean> {
    const { clock } = this.context;
    await this.wait(done, Math.max(clock.quiet, clock.patience(true)), clock.maxWait);
    return done();
  }

  /** Waits until the subject has been silent for some quiet periods. Tells whether it ever was. */
  async rest(periods = 1): Promise<boolean> {
    const { quiet, maxWait } = this.context.clock;
    return !(await this.wait(() => false, periods * quiet, Math.max(maxWait, 4 * periods * quiet)));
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
