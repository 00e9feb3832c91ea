/** The last stage of a run. */
export interface RunConsumer {
  fail(error: unknown): void;
}

/** Is told whether the consumer has had all the items and a normal end. */
export type RunCleanup = (succeeded: boolean) => unknown;

/** Whether a run's consumer is still there, and what must happen when it has gone. */
export class Lifetime {
  ended = false;
  /** The consumer's own choice of how long to wait for work under way. */
  grace: number | undefined = undefined;
  /** How many callbacks are under way that a cancel would wait for. */
  calls = 0;
  private consumer: RunConsumer | undefined = undefined;
  private cleanups: Set<RunCleanup> | undefined = undefined;

  /** False for the run of a shared stream. */
  get hasHadConsumer(): boolean {
    return this.ended || this.consumer !== undefined;
  }

  begin(consumer: RunConsumer, grace?: number): void {
    this.consumer = consumer;
    this.grace = grace;
  }

  /** Fails the run at its consumer, and says whether it still had one. */
  fail(error: unknown): boolean {
    const { consumer } = this;
    consumer?.fail(error);
    return consumer !== undefined;
  }

  /** Runs `cleanup` when the consumer has finished, unless the function that is returned has been called. */
  onEnd(cleanup: RunCleanup): () => void {
    (this.cleanups ??= new Set()).add(cleanup);
    return () => void this.cleanups?.delete(cleanup);
  }

  /** The consumer has finished. Gives the clean-ups that have waited for that. */
  end(succeeded: boolean): (() => unknown)[] | undefined {
    const { cleanups } = this;
    this.ended = true;
    this.consumer = this.cleanups = undefined;
    return cleanups && Array.from(cleanups, (cleanup) => () => cleanup(succeeded));
  }

  /** Leaves the clean-ups so far to the end of another run. */
  handTo(other: Lifetime): void {
    this.cleanups?.forEach((cleanup) => other.onEnd(cleanup));
    this.cleanups = undefined;
  }
}
