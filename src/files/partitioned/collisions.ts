import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describe } from '../../protocol/errors.js';
import { ADVICE } from './name.js';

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
