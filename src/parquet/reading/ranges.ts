import type { RandomAccessFile } from './storage.js';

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
