import { explained } from '../files/location.js';
import { settle } from '../files/writing/drafts/settle.js';
import { untilAborted, type Task } from '../files/writing/task.js';
import type { Source } from '../kit/source.js';
import { Timer } from '../kit/timer.js';
import { AbortError, describe } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { macrotask } from '../schedulers/real-time.js';
import type { Checkpoint } from './checkpoint/format.js';
import type { Store } from './checkpoint/store.js';
import { fromStored, toStored } from './checkpoint/values.js';
import { Cutter, type Limits } from './input/cutter.js';
import { Feed } from './input/feed.js';
import { inputOf } from './input/input.js';
import { Part } from './input/part.js';
import { Outputs } from './outputs.js';
import { Worker, type Work } from './work.js';

export interface Settings extends Limits {
  readonly checkpoint: string;
  readonly stopSignal: AbortSignal | undefined;
}

type Progress = Omit<Checkpoint, 'homes' | 'outputs'>;

/** One run of a job: read a part, work on it, commit, and at the end give the outputs their names. */
export class Job<T> {
  private readonly outputs: Outputs;
  private readonly timer: Timer;
  private state: unknown;
  private part: Part<T> | undefined = undefined;

  constructor(
    private readonly task: Task,
    private readonly store: Store,
    private readonly settings: Settings,
  ) {
    this.outputs = new Outputs(store);
    this.timer = new Timer(task.out, macrotask);
    this.state = fromStored(store.found?.state);
  }

  /** Gives the last state. */
  async run(source: Source<T>, work: Work<T>): Promise<unknown> {
    const { store, outputs, settings } = this;
    const hurry = (): void => this.part?.hurry();
    settings.stopSignal?.addEventListener('abort', hurry);
    try {
      await outputs.check();
      // An output may have replaced the input by now.
      if (!outputs.beingNamed) await this.workThrough(source, work);
      this.task.signal.throwIfAborted();
      await outputs.publish();
      await store.remove();
      return this.state;
    } catch (cause) {
      // What the work has left running must let go of the files before another job may have them.
      const reason = new AbortError(`The job has ended, with ${describe(cause)}`, { cause });
      this.part?.fail(reason);
      await outputs.drafts.leave(reason);
      if (!store.used) await outputs.drafts.remove().catch(reportUndeliverable);
      throw cause;
    } finally {
      settings.stopSignal?.removeEventListener('abort', hurry);
    }
  }

  private async workThrough(source: Source<T>, work: Work<T>): Promise<void> {
    const { task, store, outputs } = this;
    const { found } = store;
    const { seeker, identity } = await this.unlessStopped(() =>
      inputOf(source, this.settings.checkpoint, found?.input),
    );
    if (found?.finished) return outputs.rewind();
    const start = fromStored(found?.place);
    const feed = new Feed(task.out, seeker.open(start), start);
    // A source that is read again shows only now whether it has changed.
    let more = await this.hasMore(feed);
    await explained(store.explain, store.journal.open());
    await outputs.rewind();

    const worker = new Worker(task, work, outputs.drafts, seeker.rejects);
    let progress: Progress = found ?? {
      parts: 0,
      items: 0,
      finished: false,
      input: identity,
      place: null,
      state: null,
    };
    // An empty source is one empty part, so that its outputs are written too.
    for (; more || progress.parts === 0; more = await this.hasMore(feed)) {
      progress = await this.doPart(feed, worker, progress);
      await this.commit(progress);
    }
    await this.commit({ ...progress, finished: true });
  }

  private async hasMore(feed: Feed<T>): Promise<boolean> {
    await this.unlessStopped(() => feed.lookAhead());
    if (feed.ending?.failed) throw feed.takeEnding().error;
    return feed.hasHeld;
  }

  private async doPart(feed: Feed<T>, worker: Worker<T>, progress: Progress): Promise<Progress> {
    const { task, store, outputs, settings } = this;
    const { journal } = store;
    const number = progress.parts + 1;
    const cutter = new Cutter(settings, journal.attemptAt(number), (reach) => journal.addReach(number, reach));
    const part = (this.part = new Part(feed, cutter, (size) => journal.addSize(number, size)));
    if (settings.stopSignal?.aborted) part.hurry();
    else if (settings.every !== Infinity) this.timer.start(settings.every, () => part.hurry());
    outputs.drafts.open = true;
    const output = outputs.pathFor.bind(outputs);
    const next = await worker.run(part, {
      state: this.state,
      output,
      number,
      firstIndex: progress.items,
      signal: task.signal,
    });
    this.timer.stop();
    const place = toStored('place', await part.result());
    if (next !== undefined) this.state = next;
    const state = toStored('state', this.state);
    return { ...progress, parts: number, items: progress.items + cutter.items, place, state };
  }

  private async commit(progress: Progress): Promise<void> {
    const { drafts } = this.outputs;
    await settle('resumable', drafts);
    await this.store.write({ ...progress, homes: [...drafts.homes], outputs: drafts.files });
    await this.outputs.removeSuperseded();
  }

  /** Waits for something that may take long, and has nothing to commit. */
  private async unlessStopped<R>(wait: () => Promise<R>): Promise<R> {
    const { stopSignal, checkpoint } = this.settings;
    try {
      this.task.signal.throwIfAborted();
      stopSignal?.throwIfAborted();
      return await untilAborted(this.task.signal, stopSignal ? untilAborted(stopSignal, wait()) : wait());
    } catch (cause) {
      if (!stopSignal?.aborted || cause !== stopSignal.reason) throw cause;
      throw new AbortError(`resumable: the job has been stopped. Run it again to go on from ${checkpoint}.`, { cause });
    }
  }
}
