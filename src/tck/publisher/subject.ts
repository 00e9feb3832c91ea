import type { Publisher } from '../../protocol/interfaces.js';
import { Probe, type ProbeBehaviour } from '../harness/probe.js';
import type { Trial } from '../harness/trial.js';
import { items } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import { isCount, requireCount } from '../options.js';

/** Which streams a factory can make. */
export interface LengthOptions {
  /** The longest stream that can be made. Default: no limit. */
  maxElements?: number;
  /** The shortest stream that can be made. Default 0. */
  minElements?: number;
  /** False if a stream of `n` items may go on after them, or fall silent, and never completes. */
  completes?: boolean;
}

export interface Factories<T> {
  readonly create: (trial: Trial, length: number) => Promise<Publisher<T>>;
  readonly createFailed?: (trial: Trial) => Promise<Publisher<T>>;
}

/** What a test needs of a stream, beside its preferred length. */
export interface Needs {
  /** The least length that will do. Default 1. */
  readonly atLeast?: number;
  readonly exactly?: boolean;
  readonly completion?: boolean;
}

export interface TestStream<T> {
  readonly length: number;
  readonly publisher: Publisher<T>;
  /** What a probe may assume of this stream. */
  readonly bounds: ProbeBehaviour<T>;
  subscribe(behaviour?: ProbeBehaviour<T>): Promise<Probe<T>>;
}

/** The Publisher under test: makes streams as near to a test's wishes as it can, or skips the test. */
export class PublisherSubject<T> {
  readonly min: number;
  readonly max: number;
  readonly completes: boolean;

  constructor(
    private readonly factories: Factories<T>,
    { minElements = 0, maxElements = Infinity, completes = true }: LengthOptions,
  ) {
    this.min = requireCount(minElements, 'minElements', 0);
    this.max = maxElements;
    this.completes = completes;
  }

  get lengthsAreValid(): boolean {
    return isCount(this.max, this.min) && this.min < Infinity;
  }

  /** The possible length nearest to `wanted`. */
  nearest(wanted: number): number {
    if (!this.lengthsAreValid) throw new Skip('maxElements is not valid.');
    return Math.min(Math.max(wanted, this.min), this.max);
  }

  async stream(trial: Trial, wanted: number, { atLeast = 1, exactly, completion }: Needs = {}): Promise<TestStream<T>> {
    const length = this.nearest(wanted);
    const least = exactly ? wanted : atLeast;
    if (length < least) throw new Skip(`Needs ${items(least)}, and maxElements is ${this.max}.`);
    if (exactly && length > wanted) throw new Skip(`Needs exactly ${items(wanted)}, and minElements is ${this.min}.`);
    if (completion && !this.completes) throw new Skip('Needs a stream that completes.');
    const publisher = await this.factories.create(trial, length);
    const bounds = this.completes ? { length } : { enough: length };
    const subscribe = (behaviour?: ProbeBehaviour<T>) =>
      new Probe(trial, { ...bounds, ...behaviour }).subscribeTo(publisher);
    return { length, publisher, bounds, subscribe };
  }

  /** Subscribes to a failing stream and waits for its error, which only the JVM kit expects without demand. */
  async failure(trial: Trial): Promise<Probe<T>> {
    if (!this.factories.createFailed) throw new Skip('Needs createFailedPublisher.');
    const probe = await new Probe<T>(trial).subscribeTo(await this.factories.createFailed(trial));
    if (trial.settings.profile === 'jvm') {
      await trial.until(() => !probe.live, 'the JVM kit expects onError without any request', '1.4');
    }
    if (probe.live) await trial.rest();
    if (probe.live) probe.request(1000);
    await probe.expectEnd('onError', '1.4');
    return probe;
  }
}

/** Asks for each item from outside once the one before has come, and then for the end. */
export async function readOneByOne<T>(probe: Probe<T>, length: number): Promise<void> {
  for (let count = 1; count <= length; count++) {
    probe.request(1);
    await probe.expectItems(count);
  }
  probe.request(1);
  await probe.expectEnd('onComplete', '1.5');
}
