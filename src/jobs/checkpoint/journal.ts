import { appendFileSync } from 'node:fs';
import { open, readFile, rm, truncate, type FileHandle } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { unlessMissing } from '../../files/location.js';
import { syncFolder } from '../../files/writing/targets/disk.js';
import { parseObject } from './format.js';

/** What a part must be like if it is to repeat an earlier attempt. Both count the reader's rejects too. */
export interface PartAttempt {
  /** How many items the work may have seen. */
  readonly reach?: number;
  /** How many items the part had, if the work has been told that it is complete. */
  readonly size?: number;
}

interface JournalEntry extends PartAttempt {
  readonly part?: number;
  readonly home?: string;
}

/** What has been done since the last commit, written down before it is done: a line of JSON for each step. */
export class Journal {
  private file: FileHandle | undefined = undefined;

  private constructor(
    private readonly path: string,
    private readonly explain: (cause: unknown) => Error,
    private earlier: readonly JournalEntry[],
  ) {}

  /** Changes nothing. A truncated line is ignored: the step that it announces was never taken. */
  static async read(path: string, explain: (cause: unknown) => Error): Promise<Journal> {
    const text = await readFile(path, 'utf8').catch(unlessMissing);
    return new Journal(path, explain, text?.split('\n').map(parseObject) ?? []);
  }

  /** The staging folders that earlier runs have made since their last commit. */
  get stagingFolders(): string[] {
    return this.earlier.flatMap(({ home }) => (typeof home === 'string' ? [resolve(dirname(this.path), home)] : []));
  }

  attemptAt(part: number): PartAttempt {
    // Each entry reaches further than the one before it.
    return this.earlier.reduce<PartAttempt>((sum, entry) => (entry.part === part ? { ...sum, ...entry } : sum), {});
  }

  async open(): Promise<void> {
    this.file = await open(this.path, 'a');
    await syncFolder(dirname(this.path));
  }

  addStagingFolder(home: string): void {
    this.add({ home: relative(dirname(this.path), home) });
  }

  addReach(part: number, reach: number): void {
    try {
      this.add({ part, reach });
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** The size is synced, since the work may commit the part elsewhere as soon as it knows that it is complete. */
  async addSize(part: number, size: number): Promise<void> {
    try {
      this.add({ part, size });
      await this.file!.sync();
    } catch (error) {
      throw this.explain(error);
    }
  }

  clear(): Promise<void> {
    this.earlier = [];
    return truncate(this.path);
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  async remove(): Promise<void> {
    await this.close();
    await rm(this.path, { force: true });
  }

  /** Once this returns, the entry outlasts a kill. */
  private add(entry: JournalEntry): void {
    appendFileSync(this.file!.fd, `\n${JSON.stringify(entry)}`);
  }
}
