import { explained } from '../files/location.js';
import { syncDrafts } from '../files/writing/drafts/sync.js';
import { untilAborted, type Task } from '../files/writing/task.js';
import { onAbort } from '../kit/signals.js';
import type { Source } from '../kit/source.js';
import { Timer } from '../kit/timer.js';
import { AbortError, describe } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { macrotask } from '../schedulers/real-time.js';
import type { Checkpoint } from './checkpoint/format.js';
import type { CheckpointStore } from './checkpoint/store.js';
import { fromStored, toStored } from './checkpoint/values.js';
import { PartBoundary, type PartLimits } from './input/boundary.js';
import { inputOf } from './input/input.js';
import { JobPart } from './input/part.js';
import { SourceReader } from './input/source-reader.js';
import { JobOutputs } from './outputs.js';
import { PartRunner, type PartWork } from './work.js';

interface JobSettings extends PartLimits {
  readonly checkpoint: string;
  readonly stopSignal: AbortSignal | undefined;
}

type JobProgress = Omit<Checkpoint, 'homes' | 'outputs'>;

/** One run of a job: it reads a part, works on it and commits, until the source ends. Then it publishes the outputs. */
export class ResumableJob<T> {
  private readonly outputs: JobOutputs;
  private readonly timer: Timer;
  private state: unknown;
  private part: JobPart<T> | undefined = undefined;

  constructor(
    private readonly task: Task,
    private readonly store: CheckpointStore,
    private readonly settings: JobSettings,
  ) {
    this.outputs = new JobOutputs(store);
    this.timer = new Timer(task.out, macrotask);
    this.state = fromStored(store.found?.state);
  }

  /** Gives the last state. */
  async run(source: Source<T>, work: PartWork<T>): Promise<unknown> {
    const { store, outputs, settings } = this;
    const stopListening = settings.stopSignal && onAbort(settings.stopSignal, () => this.part?.endEarly());
    try {
      await outputs.check();
      // Once publishing has begun the input is not looked at, since an output may have replaced it.
      if (!outputs.isPublishing) await this.workThrough(source, work);
      this.task.signal.throwIfAborted();
      await outputs.publish();
      await store.remove();
      return this.state;
    } catch (cause) {
      // What the work has left running must let go of the files before another job may have them.
      const reason = new AbortError(`The job has ended, with ${describe(cause)}`, { cause });
      this.part?.fail(reason);
      await outputs.drafts.detach(reason);
      if (!store.used) await outputs.drafts.remove().catch(reportUndeliverable);
      throw cause;
    } finally {
      stopListening?.();
    }
  }

  private async workThrough(source: Source<T>, work: PartWork<T>): Promise<void> {
    const { task, store, outputs } = this;
    const { found } = store;
    const { seeker, identity } = await this.unlessStopped(() =>
      inputOf(source, this.settings.checkpoint, found?.input),
    );
    if (found?.finished) return outputs.rollBack();
    const start = fromStored(found?.place);
    const input = new SourceReader(task.out, seeker.open(start), start);
    // Before any file changes: a source that cannot seek shows only while it is read again whether it has changed.
    let more = await this.hasMore(input);
    await explained(store.explain, store.journal.open());
    await outputs.rollBack();

    const runner = new PartRunner(task, work, outputs.drafts, seeker.rejects);
    const atStart = { parts: 0, items: 0, finished: false, input: identity, place: null, state: null };
    let progress: JobProgress = found ?? atStart;
    // An empty source is one empty part, so that its outputs are written too.
    for (; more || progress.parts === 0; more = await this.hasMore(input)) {
      progress = await this.doPart(input, runner, progress);
      await this.commit(progress);
    }
    await this.commit({ ...progress, finished: true });
  }

  private async hasMore(input: SourceReader<T>): Promise<boolean> {
    await this.unlessStopped(() => input.lookAhead());
    if (input.ending?.failed) throw input.takeEnding().error;
    return input.hasHeld;
  }

  private async doPart(input: SourceReader<T>, runner: PartRunner<T>, progress: JobProgress): Promise<JobProgress> {
    const { task, store, outputs, settings } = this;
    const { journal } = store;
    const number = progress.parts + 1;
    const boundary = new PartBoundary(settings, journal.attemptAt(number), (reach) => journal.addReach(number, reach));
    const part = (this.part = new JobPart(input, boundary, (size) => journal.addSize(number, size)));
    if (settings.stopSignal?.aborted) part.endEarly();
    else if (settings.every !== Infinity) this.timer.start(settings.every, () => part.endEarly());
    outputs.drafts.open = true;
    const output = outputs.pathFor.bind(outputs);
    const context = { state: this.state, output, number, firstIndex: progress.items, signal: task.signal };
    const next = await runner.run(part, context);
    this.timer.stop();
    const place = toStored('place', await part.result());
    if (next !== undefined) this.state = next;
    const state = toStored('state', this.state);
    return { ...progress, parts: number, items: progress.items + boundary.items, place, state };
  }

  private async commit(progress: JobProgress): Promise<void> {
    const { drafts } = this.outputs;
    await syncDrafts('resumable', drafts);
    await this.store.write({ ...progress, homes: [...drafts.stagingFolders], outputs: drafts.files });
    await this.outputs.removeSuperseded();
  }

  /** Waits between parts, where there is nothing to commit, so `stopSignal` ends the wait at once. */
  private async unlessStopped<R>(wait: () => Promise<R>): Promise<R> {
    const { stopSignal, checkpoint } = this.settings;
    try {
      this.task.signal.throwIfAborted();
      stopSignal?.throwIfAborted();
      return await untilAborted(this.task.signal, wait(), stopSignal);
    } catch (cause) {
      if (!stopSignal?.aborted || cause !== stopSignal.reason) throw cause;
      throw new AbortError(`resumable: the job has been stopped. Run it again to go on from ${checkpoint}.`, { cause });
    }
  }
}
