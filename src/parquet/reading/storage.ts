import { open, stat } from 'node:fs/promises';
import { explained } from '../../files/location.js';
import { readingExplainer } from '../../files/reading/bytes.js';
import { ParquetFault } from '../error.js';

export interface RandomAccessFile {
  readonly size: number;
  /** Throws if the file has fewer bytes. */
  read(start: number, length: number): Promise<Buffer>;
  close(): Promise<void>;
}

/** Node takes less than 2 GB in one read. */
const MAX_READ = 2 ** 30;

const notAFile = (): ParquetFault =>
  new ParquetFault('Parquet is read from its end, which a pipe has not. Save it to a file first.');

export async function openLocal(name: string, path: string): Promise<RandomAccessFile> {
  const explain = readingExplainer(name, path);
  if (path === '-') throw notAFile();
  // Before it is opened, since opening a pipe waits for its writer.
  const stats = await explained(explain, stat(path));
  if (stats.isDirectory()) throw explain(Object.assign(new Error('It is a folder.'), { code: 'EISDIR' }));
  if (!stats.isFile()) throw notAFile();
  const file = await explained(explain, open(path));
  return {
    size: stats.size,
    async read(start, length) {
      const bytes = Buffer.allocUnsafeSlow(length);
      for (let at = 0; at < length;) {
        const wanted = Math.min(length - at, MAX_READ);
        const { bytesRead } = await explained(explain, file.read(bytes, at, wanted, start + at));
        if (bytesRead === 0) throw new ParquetFault('the file has been cut short while it was being read.');
        at += bytesRead;
      }
      return bytes;
    },
    close: () => file.close(),
  };
}

interface ByteRange {
  readonly start: number;
  readonly length: number;
}

const AT_ONCE = 8;

/** Reads these bytes and no others. Ranges that touch are read as one. */
export async function readRanges(file: RandomAccessFile, ranges: readonly ByteRange[]): Promise<Buffer[]> {
  const runs: ByteRange[][] = [];
  let end = NaN;
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    if (range.start === end) runs.at(-1)!.push(range);
    else runs.push([range]);
    end = range.start + range.length;
  }

  const found = new Map<ByteRange, Buffer>();
  async function read(run: ByteRange[]): Promise<void> {
    const [first, last] = [run[0], run.at(-1)!];
    const bytes = await file.read(first.start, last.start + last.length - first.start);
    for (const range of run) found.set(range, bytes.subarray(range.start - first.start).subarray(0, range.length));
  }
  for (let at = 0; at < runs.length; at += AT_ONCE) await Promise.all(runs.slice(at, at + AT_ONCE).map(read));
  return ranges.map((range) => found.get(range)!);
}
