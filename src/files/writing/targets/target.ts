import type { Compression } from '../../compression/signatures.js';

/** How a file has been written so far: all that a writer needs to go on with it, without reading it. */
export interface FileStyle {
  readonly compression?: Compression | undefined;
  /** Whether the bytes come compressed already. */
  readonly verbatim?: boolean | undefined;
  readonly newline?: '\n' | '\r\n' | undefined;
  /** Whether the last line lacks its line break. */
  readonly unfinished?: boolean | undefined;
  readonly delimiter?: string | undefined;
  readonly columns?: readonly string[] | undefined;
  /** How many cells the rows have, if they are arrays without `columns`. */
  readonly width?: number | undefined;
}

export interface CommitOptions {
  readonly style: FileStyle;
  /** Throws if the writer has been cancelled. A target calls it at the last moment at which it can still roll back. */
  confirm(): void;
}

/** Where a writer's bytes go. Its methods are called one at a time, and `close` always, last. */
export interface Target {
  /** The real path of the file that `commit` changes. */
  readonly path?: string;
  /** The file that is being added to, if it has something in it and its style has to be found out. */
  readonly continues?: string | undefined;
  /** The style of the file that is being added to, if it is known. */
  readonly style?: FileStyle | undefined;
  /** Removes the zeros at the end of the gzip file `continues`. Readers would ignore a member that follows them. */
  dropPadding?(zeros: number): Promise<void>;
  write(bytes: Uint8Array): Promise<void>;
  /** Makes the written bytes permanent. */
  commit?(outcome: CommitOptions): Promise<void>;
  close(): Promise<void> | void;
}

/** Opens a target, and calls `release` when it has been closed or has failed to open. */
export async function openWithRelease(open: () => Promise<Target>, release: () => void): Promise<Target> {
  try {
    const target = await open();
    return { ...target, close: () => Promise.resolve(target.close()).finally(release) };
  } catch (error) {
    release();
    throw error;
  }
}
