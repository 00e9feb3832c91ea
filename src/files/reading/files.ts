import { stat } from 'node:fs/promises';
import { addGauge } from '../../kit/graph/observing.js';
import { InlineSource, type Source } from '../../kit/source.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { peek } from '../../operators/transforming/stages.js';
import { defer } from '../../sources/defer.js';
import { Seekable, type Bookmarked } from '../../sources/seekable.js';
import { Flowable } from '../../streams/index.js';
import { diverted, type Rejects } from '../../streams/rejects.js';
import { explained } from '../location.js';
import { readingExplainer } from './bytes.js';
import { PathList } from './glob.js';
import { pathsOf, type Files, type Locate } from './input.js';
import { ReadProgress } from './progress.js';
import { FileSequence, type OpenFile, type SequencePlace } from './sequence.js';

/** How one kind of file is read. */
interface FileReader<Place> {
  /** Opens nothing until its `items` are subscribed to. */
  open(path: string, from: Place | undefined): OpenFile<Place>;
  /** The reader's checked options. Those that are plain data must stay the same while a job resumes. */
  readonly options: object & { readonly rejects?: Rejects<unknown, never> | undefined; readonly schema?: unknown };
  /** For a reader that takes more than local paths. */
  readonly locate?: Locate;
  /** Plain data that differs when the file has changed, or `undefined` for what cannot be sought in, such as a pipe. */
  stamp?(path: string): Promise<unknown>;
}

/** The size and the time of change of a local file. */
export async function stampOf(name: string, path: string): Promise<unknown> {
  if (path === '-') return undefined;
  const stats = await explained(readingExplainer(name, path), stat(path));
  return stats.isFile() || stats.isDirectory() ? { size: stats.size, mtimeMs: stats.mtimeMs } : undefined;
}

/** These options change no record, so a job may resume with other values for them. */
const LIMITS = ['maxRecordLength', 'memory'];

function settingsOf(options: object): object {
  const isData = (value: unknown): boolean => Array.isArray(value) || (value !== undefined && Object(value) !== value);
  return Object.fromEntries(Object.entries(options).filter(([key, value]) => isData(value) && !LIMITS.includes(key)));
}

/** The items of one file, or of several with one open at a time, as a source that `resumable` can seek in. */
export function readFiles<Place>(name: string, input: Files, reader: FileReader<Place>): Source<unknown> {
  const paths = pathsOf(name, input, reader.locate);
  const { rejects, schema } = reader.options;

  function begin(from?: SequencePlace<Place>): FileSequence<Place> {
    const progress = new ReadProgress(typeof paths === 'string', paths instanceof PathList ? paths.list : undefined);
    return new FileSequence(name, (path, place) => reader.open(path, place), progress, from);
  }

  function itemsOf(sequence: FileSequence<Place>, done = 0): Source<unknown> {
    const items =
      typeof paths === 'string'
        ? defer(name, () => sequence.read(paths))
        : concatMap(name, done === 0 ? paths : (paths as PathList).after(done), (path) => sequence.readNext(path), {
            prefetch: 1,
          });
    return new InlineSource(name, (sink) => {
      addGauge(sink, sequence.progress);
      items.attach(sink);
    });
  }

  function open(from: SequencePlace<Place> | undefined): Bookmarked<unknown, SequencePlace<Place>> {
    const sequence = begin(from);
    const items = itemsOf(sequence, from?.index);
    if (schema === undefined) return { items, placeAfter: () => sequence.place() };
    // While a schema's promise is pending, the file has been read one record further than has been emitted.
    let place = sequence.place();
    return { items: peek(name, items, () => void (place = sequence.place())), placeAfter: () => place };
  }

  async function stamps(): Promise<{ path: string; stamp: unknown }[]> {
    const all = typeof paths === 'string' ? [paths] : await (paths as PathList).list();
    const stamped = async (path: string) => ({ path, stamp: await (reader.stamp?.(path) ?? stampOf(name, path)) });
    return Flowable.from(all).mapAsync(stamped, { concurrency: 8 }).toList().toPromise();
  }

  const listed = typeof paths === 'string' || paths instanceof PathList;
  const everything = defer(name, () => itemsOf(begin()));
  return new Seekable<unknown, SequencePlace<Place>>(name, {
    open,
    plain: diverted(name, everything, rejects),
    rejects: rejects && ((failures) => rejects(new Flowable(failures as Source<never>))),
    canSeek: async () => listed && (await stamps()).every(({ stamp }) => stamp !== undefined),
    fingerprint: async () => ({ files: listed ? await stamps() : [], options: settingsOf(reader.options) }),
  });
}
