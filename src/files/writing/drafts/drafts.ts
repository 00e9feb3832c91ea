import { mkdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AbortError } from '../../../protocol/errors.js';
import { statNow } from '../targets/disk.js';
import { isDescriptor } from '../targets/open.js';
import type { Style } from '../targets/target.js';
import { Claims } from './claims.js';
import { targetOf } from './real-path.js';

/** A file that is being written out of sight. */
export interface Draft {
  readonly path: string;
  readonly size: number;
  /** Missing if the file cannot be continued. */
  readonly style?: Style | undefined;
  /** If it adds to a file: the size of that when it was copied, or 0 if there was none. */
  readonly base?: number | undefined;
  /** When that file had last been changed. */
  readonly baseTime?: number | undefined;
}

/** One of this library's writers that is at work on a draft. */
export interface Writer {
  readonly target: string;
  /** Fails it, and resolves when it has let go of its file. */
  stop(reason: unknown): Promise<void>;
}

/** The folder, in a home, in which writers are given their paths. What they leave there is moved up by `settle`. */
export const INBOX = 'new';
const IN_INBOX = /^(.*[\\/]\.millrace-[0-9a-f]{16})[\\/]new(?:[\\/]|$)/;

export const TOO_LATE = 'the work on its part has ended. Await the writer there, or return it';

/** The homes that are in use, and whose they are. */
const owners = new Map<string, Drafts>();

/** Files that take their names together. Until then each is in a home: a hidden folder close to where it will be. */
export class Drafts {
  /** By the path that each will have. */
  readonly files = new Map<string, Draft>();
  /** The paths, of those in `files`, that have been written since they were last synced. */
  readonly changed = new Set<string>();
  /** Drafts that have been begun anew, and that only an earlier commit still needs. */
  readonly superseded: string[] = [];
  readonly claims = new Claims();
  readonly homes = new Set<string>();
  readonly writers = new Set<Writer>();
  /** Whether writers are let in. */
  open = true;
  private lastStyle: Style | undefined = undefined;

  /** `beforeHome` is told of each home before it is made. */
  constructor(
    private readonly id: string,
    private readonly beforeHome: (home: string) => void,
  ) {}

  /** The drafts that a path from `pathFor` belongs to, or a path below one, and the path that it stands for. */
  static behind(path: string): { drafts: Drafts; target: string } | undefined {
    const [inbox, home] = IN_INBOX.exec(path) ?? [];
    const drafts = owners.get(home!);
    return drafts && { drafts, target: join(dirname(home!), path.slice(inbox!.length)) };
  }

  /** The path to write in place of a file or a folder, or `undefined` for what cannot be replaced, such as a pipe. */
  pathFor(path: string): string | undefined {
    if (!this.open) throw new Error(TOO_LATE);
    if (isDescriptor(path)) return undefined;
    const target = Drafts.behind(path)?.target ?? targetOf(path);
    const found = statNow(target);
    if (found !== undefined && !found.isFile() && !found.isDirectory()) return undefined;
    // A rename works only within one file system.
    let folder = found?.isDirectory() ? target : dirname(target);
    while (statNow(folder) === undefined) folder = dirname(folder);
    const home = join(folder, `.millrace-${this.id}`);
    if (!this.homes.has(home)) this.makeHome(home);
    const given = join(home, INBOX, relative(folder, target));
    mkdirSync(folder === target ? given : dirname(given), { recursive: true });
    return given;
  }

  /** An equal style, which the many files of a folder can share. */
  shared(style: Style): Style {
    return isDeepStrictEqual(style, this.lastStyle) ? this.lastStyle! : (this.lastStyle = style);
  }

  /** Takes over a home that is there already. */
  adopt(home: string): void {
    this.homes.add(home);
    owners.set(home, this);
  }

  /** Stops the writers, and leaves the files where they are. */
  async leave(reason: unknown): Promise<void> {
    this.open = false;
    await Promise.all(Array.from(this.writers, (writer) => writer.stop(reason)));
    for (const home of this.homes) if (owners.get(home) === this) owners.delete(home);
  }

  /** Removes the homes, with any files that have not taken their names. */
  async remove(): Promise<void> {
    await this.leave(new AbortError('The files that were being written have been removed.'));
    for (const home of this.homes) await rm(home, { recursive: true, force: true });
  }

  private makeHome(home: string): void {
    this.beforeHome(home);
    // A job that has been started over finds that of its last attempt.
    rmSync(home, { recursive: true, force: true });
    mkdirSync(home, { mode: 0o700 });
    this.adopt(home);
  }
}
