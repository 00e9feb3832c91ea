import type { FilePath } from '../files/location.js';
import type { Drafts } from '../files/writing/drafts/drafts.js';
import { setHistory, type WriteHistory } from '../files/writing/history.js';
import { untilAborted, type Task } from '../files/writing/task.js';
import { operator } from '../kit/operator.js';
import { producer } from '../kit/producer.js';
import type { TaskContext } from '../kit/promises.js';
import { ownSource, type Source } from '../kit/source.js';
import { divert } from '../operators/rejecting/divert.js';
import type { RejectsReader } from '../operators/rejecting/side-stream.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { defer } from '../sources/defer.js';
import { Flowable } from '../streams/index.js';
import type { JobPart } from './input/part.js';

/** What the work on a part is given besides the part. */
export interface PartContext<S> extends TaskContext {
  /** What the work gave for the part before, or `undefined` for the first. */
  readonly state: S | undefined;
  /** The path to write in place of a file or a folder, so that it comes out exactly once. */
  output(path: FilePath): string;
  /** The part's number, from 1. A part that is repeated has the same number and the same items. */
  readonly number: number;
  /** The index of the part's first item in the whole source, from 0. */
  readonly firstIndex: number;
}

export type PartWork<T> = (part: Flowable<T>, context: PartContext<unknown>) => unknown;

const ADVICE = 'To have each part add to it, write to output(path).';

/** Calls the user's functions for each part: the work, and the source's own `rejects`. */
export class PartRunner<T> {
  private readonly history: WriteHistory = { written: new Set(), advice: ADVICE };

  constructor(
    private readonly task: Task,
    private readonly work: PartWork<T>,
    private readonly drafts: Drafts,
    private readonly rejects: RejectsReader | undefined,
  ) {
    setHistory(task.out, this.history);
  }

  /** Gives the next state, or `undefined` if the work gives none. */
  async run(part: JobPart<T>, context: PartContext<unknown>): Promise<unknown> {
    const { task, rejects } = this;
    const items = producer<T>('resumable', (reader) => (setHistory(reader, this.history), part.attachReader(reader)));
    let side: Promise<void> | undefined;
    const kept = rejects
      ? divert<T>('resumable', items, (failures) => (side = this.runRejects(rejects, failures)))
      : items;
    const working = Promise.resolve(this.work(new Flowable(kept), context));
    working.catch((error: unknown) => task.signal.aborted && reportUndeliverable(error));
    const result = await untilAborted(task.signal, working);
    if (result instanceof Flowable) {
      const advice = 'End it with ignoreElements(), or with a fold that gives the next state.';
      throw new TypeError(`resumable: the work has returned a Flowable. ${advice}`);
    }
    const stream = ownSource(Object(result));
    const state = stream === undefined ? result : await task.read(stream, task.out.link());
    if (side !== undefined) await untilAborted(task.signal, side);
    return state;
  }

  /** A reader's `rejects` has no `output`. It gets a run of its own, whose files are all redirected to drafts. */
  private runRejects(rejects: RejectsReader, failures: Parameters<RejectsReader>[0]): Promise<void> {
    const history = { ...this.history, drafts: this.drafts };
    const withHistory = <U>(source: Source<U>): Source<U> =>
      operator<U, U>('rejects', source, (out) => (setHistory(out, history), { next: (item) => out.push(item) }));
    const side = withHistory(defer('rejects', () => rejects(withHistory(failures))));
    return new Flowable(side).ignoreElements().toPromise();
  }
}
