import { dirname } from 'node:path';
import { realPathOf } from './real-path.js';

/** The final paths of a set of drafts. A clash would lose a file, or fail the commit when only some are renamed. */
export class PathClaims {
  /** The name that each real path has been claimed under. */
  private readonly files = new Map<string, string>();
  /** For each folder, one of the files below it. */
  private readonly folders = new Map<string, string>();

  /** Throws if the path clashes with one that is claimed already. */
  add(target: string): void {
    const { files, folders } = this;
    const found = realPathOf(target);
    // Shares the string, which saves memory where there are many files.
    const real = found === target ? target : found;
    const holder = files.get(real) ?? target;
    if (holder !== target) throw new Error(`it is the same file as ${holder}. Give it another name`);
    if (folders.has(real)) throw new Error(`it is the folder of ${folders.get(real)}. Give it another name`);
    for (let folder = dirname(real); !folders.has(folder); folder = dirname(folder)) {
      if (files.has(folder)) throw new Error(`${files.get(folder)} is a file, not a folder. Give it another name`);
      folders.set(folder, target);
    }
    files.set(real, target);
  }

  /** Forbids a path to all drafts. `owner` is what it is called in messages. */
  reserve(real: string, owner: string): void {
    this.files.set(real, owner);
  }
}
