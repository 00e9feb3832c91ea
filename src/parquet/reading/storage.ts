import { open, stat } from 'node:fs/promises';
import { explained } from '../../files/location.js';
import { readingExplainer } from '../../files/reading/bytes.js';
import { ParquetFault } from '../error.js';

export interface RandomAccessFile {
  readonly size: number;
  /** Throws if the file has fewer bytes. */
  read(start: number, length: number): Promise<Buffer>;
  close(): Promise<void> | void;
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
