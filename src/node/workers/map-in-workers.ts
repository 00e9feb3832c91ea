import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { mapAsync } from '../../operators/flattening/map-async.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { reportUndeliverable } from '../../protocol/hooks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { fromIterable } from '../../sources/iterables.js';
import { Flowable } from '../../streams/index.js';
import { gather } from './gather.js';
import type { WorkerJob } from './messages.js';
import { WorkerPool, type BatchOutcome } from './pool.js';

export interface MapInWorkersOptions {
  /** How many threads to start. Default: one for each core. */
  workers?: number;
  /** The most items in one message to a worker. Costly items go in smaller batches. Default: 256. */
  batchSize?: number;
  /** With `false`, batches of results come as they are ready. Default: true. */
  ordered?: boolean;
  /** Moves the buffers in items and results, leaving them empty on the side that sent them. Default: false. */
  transfer?: boolean;
  /** The export to call. Default: `'default'`. */
  exportName?: string;
}

type WorkFunction = (item: never) => unknown;

/** The type of the function that does the work, or of a module that has it as its default export. */
export type Work = WorkFunction | { default: WorkFunction };

type FunctionOf<W> = W extends { default: infer Exported } ? Exported : W;
type InputOf<W> = FunctionOf<W> extends (item: infer T) => unknown ? T : never;
type OutputOf<W> = FunctionOf<W> extends (item: never) => infer R ? Awaited<R> : never;

const NAME = 'mapInWorkers';
const OPTIONS = {
  workers: check.size,
  batchSize: check.size,
  ordered: check.flag,
  transfer: check.flag,
  exportName: check.text,
};

/**
 * An operator for `compose` that maps each item in worker threads, with the function that a module exports.
 * @example
 * Flowable.just('a.jpg').compose(mapInWorkers<typeof import('./resize.js')>(new URL('./resize.js', import.meta.url)));
 * @remarks Holds at most `2 × workers + 3` batches. Each subscription has threads of its own, which end with it.
 */
export function mapInWorkers<W extends Work = (item: unknown) => unknown>(
  url: URL | string,
  options?: MapInWorkersOptions,
): (source: FlowableInput<InputOf<W>>) => Flowable<OutputOf<W>> {
  const checked = check.options(NAME, options, OPTIONS);
  const job = { url: moduleUrl(url), exportName: checked.exportName ?? 'default', transfer: checked.transfer ?? false };
  return (source) => new Flowable(inWorkers(toSource(NAME, source), job, checked));
}

function moduleUrl(url: URL | string): string {
  if (url instanceof URL) return url.href;
  if (typeof url === 'string' && isAbsolute(url)) return pathToFileURL(url).href;
  if (typeof url === 'string' && URL.canParse(url)) return url;
  return check.refuse(NAME, 'the module', "an absolute path or a URL, like new URL('./work.js', import.meta.url)", url);
}

function inWorkers<T, R>(source: Source<T>, job: WorkerJob, options: MapInWorkersOptions): Source<R> {
  const { workers = availableParallelism(), batchSize = 256, ordered } = options;
  return producer<R>(NAME, (out) => {
    const pool = new WorkerPool<R>(job, workers, batchSize, (error) => out.error(error));
    // Errors not yet delivered. Keyed by their text, since one cause, such as a missing module, fails every batch
    // alike.
    const errors = new Map<string, unknown>();
    out.onRelease(() => pool.stop());
    out.onRelease(() => errors.forEach((error) => reportUndeliverable(error)));

    async function run(items: T[]): Promise<BatchOutcome<R>> {
      const outcome = await pool.run(items);
      if (outcome.ending.failed) errors.set(describe(outcome.ending.error), outcome.ending.error);
      return outcome;
    }

    function* resultsThenError({ results, ending }: BatchOutcome<R>): Iterable<R> {
      yield* results;
      errors.delete(describe(ending.error));
      throw ending.error;
    }

    const unfold = (outcome: BatchOutcome<R>): FlowableInput<R> =>
      outcome.ending.failed ? fromIterable(NAME, resultsThenError(outcome)) : outcome.results;

    const batches = gather(NAME, source, () => pool.batchSize);
    // Two for each worker, so that the next is waiting when it finishes one.
    const outcomes = mapAsync(NAME, batches, run, { concurrency: 2 * workers, ordered });
    const switcher = new Switcher(out);
    return {
      start: () => switcher.switchTo(concatMap(NAME, outcomes, unfold, { prefetch: 1 })),
      request: switcher.request,
    };
  });
}
