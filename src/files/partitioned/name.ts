import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describe } from '../../protocol/errors.js';

/** Both slashes count on every system, so that data that is safe here is safe elsewhere. */
const ESCAPES_FOLDER = /^[/\\]|^[a-z]:|(^|[/\\])\.\.([/\\]|$)/i;
const NO_FILE = /(^|\/)\.?$|\0|\p{Surrogate}/u;
const EMPTY_SEGMENTS = /(?<=^|\/)\.?\//g;

const ADVICE = 'Pass each part that comes from data through safeFileName.';

/** Checks a name that came from data, and spells it one way, so that two names never mean one file. */
export function checkedName(name: unknown, index: number): string {
  const fault =
    typeof name !== 'string'
      ? 'is not a string'
      : ESCAPES_FOLDER.test(name)
        ? 'would leave the folder'
        : NO_FILE.test(name) && 'cannot name a file';
  if (fault === false) return (name as string).replace(EMPTY_SEGMENTS, '');
  throw new TypeError(`writePartitioned: the name for item ${index + 1}, ${describe(name)}, ${fault}. ${ADVICE}`);
}

/** Finds names that differ only in case or in how accents are composed, which some file systems take for one. */
export class NameCollisions {
  private readonly firsts = new Map<string, string>();

  /** Refuses `name` if it would overwrite an earlier one on the file system where `path` is. */
  async check(name: string, path: string): Promise<void> {
    const folded = name.normalize('NFC').toUpperCase().toLowerCase();
    const first = this.firsts.get(folded);
    if (first === undefined) return void this.firsts.set(folded === name ? name : folded, name);
    const trial = await mkdtemp(join(dirname(path), '.trial-'));
    await mkdir(join(trial, first), { recursive: true });
    const same = existsSync(join(trial, name));
    await rm(trial, { recursive: true });
    if (!same) return;
    throw new Error(
      `writePartitioned: this file system takes ${describe(first)} and ${describe(name)} for one name. ${ADVICE}`,
    );
  }
}
