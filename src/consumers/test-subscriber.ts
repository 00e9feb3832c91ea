import { errorTest, type ErrorMatcher } from '../kit/error-matcher.js';
import { count } from '../protocol/checks.js';
import { addDemand } from '../protocol/demand.js';
import { describe } from '../protocol/errors.js';
import type { Subscriber, Subscription } from '../protocol/interfaces.js';
import { isError, kindOf } from '../protocol/kind.js';
import { contentsOf, deepEqual } from './deep-equal.js';

/** An error as an assertion describes it: by class or predicate, by a part of its message, or as itself. */
export type ExpectedError = ErrorMatcher | string | RegExp | Error;

/**
 * Records what a stream signals, and asserts on it. An assertion throws an `Error`, whatever the test
 * runner, and also fails if the stream has broken the protocol.
 *
 * @example
 * const subscriber = Flowable.range(1, 3).test(2).assertValues(1, 2).assertNotComplete();
 * subscriber.requestMore(1).assertResult(1, 2, 3);
 */
export class TestSubscriber<T> implements Subscriber<T> {
  readonly values: T[] = [];
  readonly errors: unknown[] = [];
  completed = false;
  cancelled = false;
  private subscription: Subscription | undefined;
  private requested: number;
  private violation: string | undefined;
  private readonly waiting: (() => void)[] = [];

  constructor(initialDemand = Infinity) {
    this.requested = count('test', initialDemand, 'the initial demand');
  }

  /** Whether the stream has completed or failed. */
  get terminated(): boolean {
    return this.completed || this.errors.length > 0;
  }

  onSubscribe(subscription: Subscription): void {
    if (subscription === null || subscription === undefined) this.refuseNull('onSubscribe');
    if (this.subscription !== undefined) {
      this.violation ??= 'onSubscribe came twice (rule 2.12)';
      return subscription.cancel();
    }
    this.subscription = subscription;
    if (this.cancelled) subscription.cancel();
    else if (this.requested > 0) subscription.request(this.requested);
  }

  onNext(item: T): void {
    if (item === null) this.refuseNull('onNext');
    this.checkOrder();
    if (this.values.push(item) > this.requested) this.violation ??= 'an item came without demand (rule 1.1)';
  }

  onError(error: unknown): void {
    if (error === null) this.refuseNull('onError');
    this.checkOrder();
    this.errors.push(error);
    this.wake();
  }

  onComplete(): void {
    this.checkOrder();
    this.completed = true;
    this.wake();
  }

  requestMore(n: number): this {
    if (n > 0) this.requested = addDemand(this.requested, n);
    this.subscription?.request(n);
    return this;
  }

  cancel(): this {
    this.cancelled = true;
    this.subscription?.cancel();
    this.wake();
    return this;
  }

  /** Resolves when the stream has completed, failed or been cancelled. */
  async awaitDone(): Promise<this> {
    if (!this.terminated && !this.cancelled) await new Promise<void>((resolve) => this.waiting.push(resolve));
    return this;
  }

  /** Exactly these items have come, compared by structure. */
  assertValues(...expected: T[]): this {
    return this.assert(deepEqual(this.values, expected), () => `the items ${show(expected)}`);
  }

  assertNoValues(): this {
    return this.assertValues();
  }

  assertValueCount(expected: number): this {
    return this.assert(this.values.length === expected, () => `${expected} items`);
  }

  assertComplete(): this {
    return this.assert(this.completed, () => 'completion');
  }

  assertNotComplete(): this {
    return this.assert(!this.completed, () => 'no completion');
  }

  /** The stream has failed, with a matching error if one is described. */
  assertError(expected?: ExpectedError): this {
    const wanted = typeof expected === 'function' ? expected.name : String(expected ?? 'anything');
    return this.assert(
      this.errors.length > 0 && matches(this.errors[0], expected),
      () => `an error matching ${wanted}`,
    );
  }

  assertNoErrors(): this {
    return this.assert(this.errors.length === 0, () => 'no error');
  }

  /** Exactly these items have come, and the stream goes on. */
  assertValuesOnly(...expected: T[]): this {
    return this.assertValues(...expected).assert(!this.terminated, () => 'no terminal signal');
  }

  /** Exactly these items have come, then completion. */
  assertResult(...expected: T[]): this {
    return this.assertValues(...expected).assertComplete();
  }

  /** Exactly these items have come, then a matching error. */
  assertFailure(error: ExpectedError, ...expected: T[]): this {
    return this.assertValues(...expected).assertError(error);
  }

  private assert(holds: boolean, expected: () => string): this {
    if (this.violation !== undefined) throw new Error(`The stream broke the protocol: ${this.violation}.`);
    if (holds) return this;
    const state = this.errors.length > 0 ? describe(this.errors[0]) : this.completed ? 'completion' : 'no end';
    throw new Error(`Expected ${expected()}, but got ${show(this.values)} and ${state}.`, { cause: this.errors[0] });
  }

  private checkOrder(): void {
    if (this.subscription === undefined) this.violation ??= 'a signal came before onSubscribe (rule 1.9)';
    if (this.terminated) this.violation ??= 'a signal came after the end (rule 1.7)';
  }

  /** 2.13: the caller gets a TypeError. The stream fails with it too, in case the caller hides it. */
  private refuseNull(method: keyof Subscriber<T>): never {
    const violation = `${method} was given null (rule 2.13)`;
    const error = new TypeError(`TestSubscriber: ${violation}.`);
    this.violation ??= violation;
    if (method !== 'onError' && !this.terminated) this.subscription?.cancel();
    this.errors.push(error);
    this.wake();
    throw error;
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}

function matches(error: unknown, expected: ExpectedError | undefined): boolean {
  if (expected === undefined || typeof expected === 'function') return errorTest(expected)(error);
  const message = isError(error) ? error.message : String(error);
  if (typeof expected === 'string') return message.includes(expected);
  return kindOf(expected) === 'RegExp' ? message.search(expected as RegExp) >= 0 : deepEqual(error, expected);
}

/** JSON alone would show every Map, Set and error as `{}`. */
function withContents(_key: string, value: unknown): unknown {
  const contents = typeof value === 'object' && value !== null && !Array.isArray(value) && contentsOf(value);
  return contents ? { [kindOf(value)]: contents } : value;
}

function show(values: readonly unknown[]): string {
  const shown = values.slice(0, 20).map((value) => {
    try {
      return typeof value === 'object' ? JSON.stringify(value, withContents) : describe(value);
    } catch {
      return describe(value);
    }
  });
  return `[${shown.join(', ')}${values.length > 20 ? `, and ${values.length - 20} more` : ''}]`;
}
