import { lstat, readdir, realpath, stat } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { FileSystemAdapter } from 'tinyglobby';
import { producer } from '../../kit/producer.js';
import { proceed } from '../../kit/promises.js';
import { Source, type Sink } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { Flowable } from '../../streams/index.js';
import { codedError, explainer } from '../location.js';

/** Paths that can all be known before the first is read. */
export class PathList extends Source<string> {
  constructor(
    readonly name: string,
    readonly list: () => Promise<readonly string[]>,
  ) {
    super();
  }

  after(count: number): PathList {
    return new PathList(this.name, async () => (await this.list()).slice(count));
  }

  attach(sink: Sink<string>): void {
    producer<string>(this.name, (out) => {
      let paths: readonly string[] | undefined;
      let at = 0;
      return {
        start: () => proceed(out, this.list(), (listed) => ((paths = listed), out.drain())),
        pull() {
          if (paths === undefined) return;
          while (at < paths.length && out.ready) out.push(paths[at++]);
          if (at === paths.length) out.complete();
        },
      };
    }).attach(sink);
  }
}

const PATTERNS = check.rule('the pattern', 'a string, or an array of them, and not empty', (given) => {
  const patterns = [given].flat();
  return patterns.length > 0 && patterns.every((pattern) => typeof pattern === 'string' && pattern !== '');
});

/** tinyglobby silently skips a folder that it cannot read. This adapter reports the failure. */
function watchedFiles(onFailure: (error: NodeJS.ErrnoException) => void): FileSystemAdapter {
  type Done = (error: NodeJS.ErrnoException | null, result?: unknown) => void;
  return {
    readdir: (folder: string, options: { withFileTypes: true }, done: Done) =>
      readdir(folder, options, (error, entries) => {
        if (error !== null && error.code !== 'ENOENT' && error.code !== 'ENOTDIR') onFailure(error);
        done(error, entries);
      }),
    // A link that leads nowhere counts as a file, so that reading it says so.
    realpath: (path: string, done: Done) => realpath(path, (error, real) => done(null, error === null ? real : path)),
    stat: (path: string, done: Done) => stat(path, (error, stats) => (error ? lstat(path, done) : done(null, stats))),
  } as FileSystemAdapter;
}

async function matching(patterns: readonly string[]): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const absolute = patterns.some((pattern) => isAbsolute(pattern));
  let failure: NodeJS.ErrnoException | undefined;
  const fs = watchedFiles((error) => (failure ??= error));
  const paths = await glob(patterns, { absolute, expandDirectories: false, fs });
  if (failure !== undefined) throw explainer('glob', `list ${failure.path}`)(failure);
  if (paths.length === 0) {
    const shown = patterns.map((pattern) => JSON.stringify(pattern)).join(', ');
    const advice = absolute ? 'Check the pattern.' : `Check the pattern, which starts from ${process.cwd()}.`;
    throw codedError('ENOENT', `glob: no file matches ${shown}. ${advice}`);
  }
  // One language everywhere, so that a job goes on in the same order on another machine. Ties keep the plain order.
  const { compare } = new Intl.Collator('en', { numeric: true });
  // A file that is named '-' is not standard input.
  return paths
    .map((path) => (path === '-' ? './-' : path))
    .sort()
    .sort(compare);
}

/**
 * The files that match a pattern, in natural order (`part-2` before `part-10`), for any reader. None is an error.
 * @example readLines(glob('*.log')).count();
 * @remarks Lists the files anew for each subscriber, and holds their names.
 */
export function glob(pattern: string | readonly string[]): Flowable<string> {
  const patterns = [PATTERNS('glob', pattern)].flat();
  return new Flowable(new PathList('glob', () => matching(patterns)));
}
