import { toPath, type FilePath } from '../files/location.js';
import { closeAfter, Task } from '../files/writing/task.js';
import { producer } from '../kit/producer.js';
import * as check from '../protocol/checks.js';
import type { Awaitable } from '../protocol/promises.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Maybe, type Completable, type Flowable, type Single } from '../streams/index.js';
import { CheckpointStore } from './checkpoint/store.js';
import { ResumableJob } from './job.js';
import type { PartContext, PartWork } from './work.js';

export interface ResumableOptions {
  /** The file that records how far the job has got. It is removed when the job is done. */
  checkpoint: FilePath;
  /** The most items in one part. Default: no limit. */
  maxSize?: number;
  /** The milliseconds after which a part ends. Default: 10,000. */
  every?: number;
  /** When aborted, ends the part early, commits it, and fails the job with an `AbortError`. */
  stopSignal?: AbortSignal;
}

const OPTIONS = {
  checkpoint: check.present,
  maxSize: check.limit,
  every: check.rule(
    'the period',
    'a number of milliseconds above 0, or Infinity',
    (ms) => typeof ms === 'number' && ms > 0,
  ),
  stopSignal: check.signal,
};

/** The state that a work's result stands for. */
export type StateOf<Result> = Result extends Completable
  ? never
  : Result extends Single<infer S> | Maybe<infer S>
    ? NonNullable<S>
    : Exclude<Result, void | null>;

/**
 * Works through a source part by part, commits after each, and goes on from there if it is run again after a crash.
 * `S` needs stating only where `state` has no default value to show its type.
 *
 * @example
 * resumable(readCsv('orders.csv'), (part, { output }) => writeJsonLines(output('orders.jsonl'), part), {
 *   checkpoint: 'orders.checkpoint',
 * }).toPromise();
 * @remarks Passes each part's demand to the source, up to 128 at a time, and holds at most so many between two parts.
 */
export function resumable<T, S = never, Result = Awaitable<S | Single<S> | Maybe<S> | Completable | void>>(
  source: FlowableInput<T>,
  work: (part: Flowable<T>, context: PartContext<S>) => Result,
  options: ResumableOptions,
): Maybe<StateOf<Awaited<Result>>> {
  const items = toSource('resumable', source);
  check.callback('resumable', work, 'the work');
  const { checkpoint, maxSize = Infinity, every = 10_000, stopSignal } = check.options('resumable', options, OPTIONS);
  if (checkpoint === undefined || checkpoint === '-') {
    check.refuse('resumable', 'checkpoint', "the path of a file, such as 'job.checkpoint'", checkpoint);
  }
  const settings = { checkpoint: toPath('resumable', checkpoint), maxSize, every, stopSignal };

  async function run(task: Task): Promise<void> {
    const store = await CheckpointStore.open(settings.checkpoint, task.signal);
    const job = async (): Promise<unknown> =>
      new ResumableJob<T>(task, store, settings).run(items, work as PartWork<T>);
    const state = await closeAfter(job(), () => store.close());
    if (state !== undefined && state !== null) task.out.push(state);
  }

  return new Maybe(producer('resumable', (out) => Task.start(out, run)));
}
