import { mkdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AbortError } from '../../../protocol/errors.js';
import { statIfExists } from '../targets/disk.js';
import { isDescriptor } from '../targets/open.js';
import type { FileStyle } from '../targets/target.js';
import { PathClaims } from './claims.js';
import { targetOf } from './real-path.js';

/** A file that is being written out of sight. */
export interface DraftFile {
  readonly path: string;
  readonly size: number;
  /** Missing if the file cannot be continued. */
  readonly style?: FileStyle | undefined;
  /** If it adds to a file: the size of that when it was copied, or 0 if there was none. */
  readonly base?: number | undefined;
  /** When that file had last been changed. */
  readonly baseTime?: number | undefined;
}

/** One of this library's writers that is at work on a draft. */
export interface DraftWriter {
  readonly target: string;
  /** Fails it, and resolves when it has let go of its file. */
  stop(reason: unknown): Promise<void>;
}

/** The folder, in a home, in which writers are given their paths. What they leave there is moved up by `settle`. */
export const INCOMING = 'new';
const IN_INCOMING = /^(.*[\\/]\.millrace-[0-9a-f]{16})[\\/]new(?:[\\/]|$)/;

export const TOO_LATE = 'the work on its part has ended. Await the writer there, or return it';

/** The homes that are in use, and whose they are. */
const owners = new Map<string, Drafts>();

/** Files that take their names together. Until then each is in a home: a hidden folder close to where it will be. */
export class Drafts {
  /** By the path that each will have. */
  readonly files = new Map<string, DraftFile>();
  /** The paths, of those in `files`, that have been written since they were last synced. */
  readonly changed = new Set<string>();
  /** Drafts that have been begun anew, and that only an earlier commit still needs. */
  readonly superseded: string[] = [];
  readonly claims = new PathClaims();
  readonly stagingFolders = new Set<string>();
  readonly writers = new Set<DraftWriter>();
  /** Whether writers are let in. */
  open = true;
  private lastStyle: FileStyle | undefined = undefined;

  /** `beforeHome` is told of each home before it is made. */
  constructor(
    private readonly id: string,
    private readonly beforeStaging: (staging: string) => void,
  ) {}

  /** The drafts that a path from `pathFor` belongs to, or a path below one, and the path that it stands for. */
  static lookUp(path: string): { drafts: Drafts; target: string } | undefined {
    const [incoming, staging] = IN_INCOMING.exec(path) ?? [];
    const drafts = owners.get(staging!);
    return drafts && { drafts, target: join(dirname(staging!), path.slice(incoming!.length)) };
  }

  /** The path to write in place of a file or a folder, or `undefined` for what cannot be replaced, such as a pipe. */
  pathFor(path: string): string | undefined {
    if (!this.open) throw new Error(TOO_LATE);
    if (isDescriptor(path)) return undefined;
    const target = Drafts.lookUp(path)?.target ?? targetOf(path);
    const found = statIfExists(target);
    if (found !== undefined && !found.isFile() && !found.isDirectory()) return undefined;
    // A rename works only within one file system.
    let folder = found?.isDirectory() ? target : dirname(target);
    while (statIfExists(folder) === undefined) folder = dirname(folder);
    const staging = join(folder, `.millrace-${this.id}`);
    if (!this.stagingFolders.has(staging)) this.makeStagingFolder(staging);
    const given = join(staging, INCOMING, relative(folder, target));
    mkdirSync(folder === target ? given : dirname(given), { recursive: true });
    return given;
  }

  /** An equal style, which the many files of a folder can share. */
  shared(style: FileStyle): FileStyle {
    return isDeepStrictEqual(style, this.lastStyle) ? this.lastStyle! : (this.lastStyle = style);
  }

  /** Takes over a home that is there already. */
  adopt(staging: string): void {
    this.stagingFolders.add(staging);
    owners.set(staging, this);
  }

  /** Stops the writers, and leaves the files where they are. */
  async detach(reason: unknown): Promise<void> {
    this.open = false;
    await Promise.all(Array.from(this.writers, (writer) => writer.stop(reason)));
    for (const staging of this.stagingFolders) if (owners.get(staging) === this) owners.delete(staging);
  }

  /** Removes the homes, with any files that have not taken their names. */
  async remove(): Promise<void> {
    await this.detach(new AbortError('The files that were being written have been removed.'));
    for (const staging of this.stagingFolders) await rm(staging, { recursive: true, force: true });
  }

  private makeStagingFolder(staging: string): void {
    this.beforeStaging(staging);
    // A job that has been started over finds that of its last attempt.
    rmSync(staging, { recursive: true, force: true });
    mkdirSync(staging, { mode: 0o700 });
    this.adopt(staging);
  }
}
