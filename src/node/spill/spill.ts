import type { FileHandle } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { AbortError } from '../../protocol/errors.js';
import { Flowable } from '../../streams/index.js';
import { explainer } from '../files/location.js';
import { TemporaryFile } from '../files/temporary.js';

/** Where one block of items lies in the file. */
interface Extent {
  readonly start: number;
  readonly length: number;
}

/** Sorted items on disk. */
export interface Run {
  readonly extents: Extent[];
  count: number;
}

/** One file for all the runs of a sort, made when it is first needed. It has no name, so nothing can leave it behind. */
export class Spill<T> {
  private file: Promise<FileHandle> | undefined = undefined;
  private readonly busy = new Set<Promise<unknown>>();
  private size = 0;
  private closed = false;

  constructor(private readonly folder: string) {}

  /** Adds a block to a run. */
  write(run: Run, items: T[]): Promise<void> {
    const bytes = serialize(items);
    run.extents.push({ start: this.size, length: bytes.length });
    run.count += items.length;
    this.size += bytes.length;
    return this.use((file) => file.writeFile(bytes));
  }

  read({ extents }: Run): Flowable<T> {
    const load = async ({ start, length }: Extent): Promise<T[]> => {
      const { buffer } = await this.use((file) => file.read(Buffer.alloc(length), 0, length, start));
      return deserialize(buffer) as T[];
    };
    return Flowable.from(extents).concatMap((extent) => Flowable.from(load(extent)).concatMap((items) => items));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled(this.busy);
    const file = await this.file?.catch(() => undefined);
    await file?.close();
  }

  private async use<R>(work: (file: FileHandle) => Promise<R>): Promise<R> {
    if (this.closed) throw new AbortError('The sort has ended.');
    const task = (this.file ??= TemporaryFile.nameless(this.folder)).then(work);
    this.busy.add(task);
    try {
      return await task;
    } catch (error) {
      throw explainer('externalSort', `use ${this.folder} as its tempDir`)(error);
    } finally {
      this.busy.delete(task);
    }
  }
}
