import { MessageChannel } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import { AbortError, describe } from '../../protocol/errors.js';
import { ignore } from '../../protocol/promises.js';
import { deserializeError, receive, send, type BatchFault, type BatchReport, type WorkerJob } from './messages.js';

// Named from the package's root, so that the compiled file is found when this one runs from source too.
const THREAD = new URL('../../../dist/node/workers/thread-entry.cjs', import.meta.url).href;

/** How long a batch should take, in milliseconds: long beside the cost of a message, short beside a whole job. */
const BATCH_TIME = 10;

/** A batch's results, and the failure that cut it short, if one did. */
export interface BatchOutcome<R> {
  readonly results: R[];
  readonly ending: Ending;
}

/** The worker threads of one subscription. They start with the first batch. */
export class WorkerPool<R> {
  /** How many items the next batch should have, going by how long the last one took. */
  batchSize = 1;
  private pool: Promise<Piscina> | undefined = undefined;
  private sent = 0;
  private stopped = false;

  constructor(
    private readonly job: WorkerJob,
    private readonly workers: number,
    private readonly maxBatchSize: number,
    private readonly onIdleCrash: (error: Error) => void,
  ) {}

  /** Never rejects. */
  async run(items: readonly unknown[]): Promise<BatchOutcome<R>> {
    const first = this.sent;
    this.sent += items.length;
    // A channel of its own lets each side catch a failure to clone, and still send the items before it.
    const { port1: localPort, port2: port } = new MessageChannel();
    try {
      const thrown = send(localPort, items, this.job.transfer);
      const pool = await (this.pool ??= this.start());
      const report: BatchReport = await pool.run({ job: this.job, port }, { transferList: [port] });
      const results = receive<R>(localPort);
      const fault = report.fault ?? (thrown && { stage: 'sending', thrown });
      if (fault !== undefined) return { results, ending: failure(this.explain(fault, first + results.length)) };
      const fitting = Math.floor((items.length * BATCH_TIME) / report.milliseconds);
      this.batchSize = Math.max(1, Math.min(fitting, 4 * this.batchSize, this.maxBatchSize));
      return { results, ending: COMPLETED };
    } catch (cause) {
      const place = items.length === 1 ? `on item ${first}` : `on items ${first} to ${first + items.length - 1}`;
      return { results: [], ending: failure(this.crashError(place, cause)) };
    } finally {
      localPort.close();
    }
  }

  /** Ends the threads, even in the middle of an item. */
  async stop(): Promise<void> {
    this.stopped = true;
    // A pool that did not start has failed its first batch.
    await this.pool?.then((pool) => pool.destroy(), ignore);
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    if (this.stopped) throw new AbortError('The stream ended before its workers had started.');
    const pool = new Piscina({
      filename: THREAD,
      minThreads: this.workers,
      maxThreads: this.workers,
      stricterFIFO: true,
      recordTiming: false,
      // Waiting on atomics would freeze the module's own timers and sockets between batches.
      atomics: 'disabled',
    });
    // While it is being destroyed, Piscina reports an answer that was already on its way as an error.
    return pool.on('error', (cause) => this.stopped || this.onIdleCrash(this.crashError('between items', cause)));
  }

  private crashError(place: string, cause: unknown): Error {
    return new Error(`mapInWorkers: a worker running ${this.job.url} died ${place}. ${describe(cause)}`, { cause });
  }

  private explain({ stage, thrown }: BatchFault, index: number): unknown {
    const cause = deserializeError(thrown);
    if (stage === 'working') return cause;
    if (stage === 'loading') {
      return new Error(`mapInWorkers: cannot load the work from ${this.job.url}. ${describe(cause)}`, { cause });
    }
    const what = stage === 'sending' ? `item ${index}` : `the result of item ${index}`;
    const advice = 'Only what structuredClone accepts can cross between threads.';
    return new TypeError(`mapInWorkers: ${what} cannot be cloned. ${advice} ${describe(cause)}`, { cause });
  }
}
