import { mkdirSync, rmSync, type Stats } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AbortError } from '../../../protocol/errors.js';
import { codedError } from '../../location.js';
import { checkWritable, statIfExists } from '../targets/disk.js';
import { isDescriptor } from '../targets/open.js';
import type { FileStyle } from '../targets/target.js';
import { PathClaims } from './claims.js';
import { targetOf } from './real-path.js';

/** A file in a staging folder, which is renamed to its final path when it is published. */
export interface DraftFile {
  readonly path: string;
  readonly size: number;
  /** Missing if no writer can add to the file. */
  readonly style?: FileStyle | undefined;
  /** For an append: the size of the original file when it was copied, or 0 if there was none. */
  readonly base?: number | undefined;
  /** The `mtimeMs` of the original file when it was copied. */
  readonly baseTime?: number | undefined;
}

/** One of this library's writers that is at work on a draft. */
interface DraftWriter {
  readonly target: string;
  /** Fails it, and resolves when it has let go of its file. */
  stop(reason: unknown): Promise<void>;
}

/** The subfolder of a staging folder in which writers get their paths. `syncDrafts` moves their files out of it. */
export const INCOMING = 'new';
const IN_INCOMING = /^(.*[\\/]\.millrace-[0-9a-f]{16})[\\/]new(?:[\\/]|$)/;

export const TOO_LATE = 'the work on its part has ended. Await the writer there, or return it';

export const NOT_CONTINUED =
  'it has been written before, and only writeCsv, writeJsonLines, writeLines and writeBytes can go on with a file. ' +
  "Give each part a file of its own, with the part's number in its name: output(`name-${number}`)";

/** The staging folders in use, each with the drafts that it belongs to. */
const owners = new Map<string, Drafts>();

/** Files that are published together. Until then each is in a hidden staging folder near its final path. */
export class Drafts {
  /** By final path. */
  readonly files = new Map<string, DraftFile>();
  /** The keys of `files` that have been written since the last sync. */
  readonly changed = new Set<string>();
  /** The paths of replaced drafts. The last commit refers to them, so they are removed only after the next. */
  readonly superseded: string[] = [];
  readonly claims = new PathClaims();
  readonly stagingFolders = new Set<string>();
  readonly writers = new Set<DraftWriter>();
  /** Whether a writer may start. */
  open = true;
  private lastStyle: FileStyle | undefined = undefined;

  /** `beforeStaging` is called with each staging folder before it is made. */
  constructor(
    private readonly id: string,
    private readonly beforeStaging: (staging: string) => void,
  ) {}

  /** For a path from `pathFor`, or one below it: its set of drafts and its final path. */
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

  /** Gives the previous style object if it is equal, so that many files share one. */
  shared(style: FileStyle): FileStyle {
    return isDeepStrictEqual(style, this.lastStyle) ? this.lastStyle! : (this.lastStyle = style);
  }

  /** Takes over a staging folder that exists already. */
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

  /** Removes the staging folders, with any files that have not been published. */
  async remove(): Promise<void> {
    await this.detach(new AbortError('The files that were being written have been removed.'));
    for (const staging of this.stagingFolders) await rm(staging, { recursive: true, force: true });
  }

  private makeStagingFolder(staging: string): void {
    this.beforeStaging(staging);
    // A job that starts over finds the folder of its last attempt here.
    rmSync(staging, { recursive: true, force: true });
    mkdirSync(staging, { mode: 0o700 });
    this.adopt(staging);
  }
}

/** Throws unless a draft may take this path. Gives what is there now. */
export async function checkReplaceable(path: string): Promise<Stats | undefined> {
  const old = statIfExists(path);
  if (old === undefined) return undefined;
  if (old.isDirectory()) throw codedError('EISDIR', 'it is a folder');
  if (!old.isFile()) throw new Error('it is a pipe or a device, which cannot be replaced');
  await checkWritable(path);
  return old;
}
