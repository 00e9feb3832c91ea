import { Readable } from 'node:stream';
import type { Position } from '../../formats/reading.js';
import type { Source } from '../../kit/source.js';
import { map } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { toPath, type FilePath } from '../location.js';
import { PathList } from './glob.js';

/** One file: a path, a file URL, or standard input as `'-'` or `process.stdin`. */
export type FileInput = FilePath | typeof process.stdin;

/** What a reader takes: one file, or a `glob`, an array or a stream of paths. */
export type Files = FileInput | FlowableInput<FilePath>;

export interface FileOptions {
  /** The member to read, in a zip archive that has several. */
  entry?: string;
}

/** Where in which file a record stands. */
export interface FilePosition extends Position {
  readonly file: string;
}

export const FILE_OPTIONS = { entry: check.text };

/** Checks one file's argument, and gives its path. */
export type Locate = (name: string, input: FilePath) => string;

/** Opening these fails when standard input is a socket, as it is in a process that Node has spawned. */
const STANDARD_INPUT = ['/dev/stdin', '/dev/fd/0', '/proc/self/fd/0'];

export const locate: Locate = (name, input) => {
  const path = toPath(name, input);
  return STANDARD_INPUT.includes(path) ? '-' : path;
};

/** The one path, or the stream of them. */
export function pathsOf(name: string, input: Files, find = locate): string | Source<string> {
  if (typeof input !== 'object' || input === null || input instanceof URL) return find(name, input);
  // Asking for `process.stdin` sets it up, so that is done only for a stream.
  if (input instanceof Readable && input === process.stdin) return find(name, '-');

  function pathOf(given: unknown): string {
    if (ArrayBuffer.isView(given)) throw notPaths(name);
    return find(name, given as FilePath);
  }

  if (ArrayBuffer.isView(input) || (input instanceof Readable && !input.readableObjectMode)) throw notPaths(name);
  if (!Array.isArray(input)) {
    const paths = toSource(name, input as FlowableInput<string>);
    return paths instanceof PathList ? paths : map(name, paths, pathOf);
  }
  const paths = Array.from(input, pathOf);
  return new PathList(name, async () => paths);
}

function notPaths(name: string): TypeError {
  return new TypeError(`${name}: expected paths, but got bytes. To read those, use a decoder of millrace/formats.`);
}
