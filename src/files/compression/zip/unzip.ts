import { open, stat, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { createInflateRaw } from 'node:zlib';
import type { Entry } from 'yauzl';
import type { FileGauge } from '../../reading/progress.js';
import { TemporaryFile } from '../../temporary.js';
import { ChunkReader, type Chunks } from '../chunks.js';
import { coded, ZLIB_OPTIONS, ZlibCoder } from '../coder.js';
import { crc32 } from '../crc32.js';
import { damaged, truncated, unsupported } from '../faults.js';
import { unzstd } from '../zstd/library.js';
import { encrypted, findMember } from './members.js';

const CHUNK = 256 * 1024;
const [STORED, DEFLATE, ZSTD] = [0, 8, 93];
const OTHER_METHODS: Record<number, string> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 95: 'xz', 98: 'PPMd' };

/** Unpacks one member. The directory is at the archive's end, so input that is no file is first copied to one. */
export async function* unzip(input: ChunkReader, path: string, wanted: string | undefined, gauge?: FileGauge): Chunks {
  const isFile = path !== '-' && (await stat(path)).isFile();
  if (isFile) await input.close();
  const file = await (isFile ? open(path) : TemporaryFile.nameless(tmpdir()));
  try {
    if (!isFile) for await (const chunk of input) await file.writeFile(chunk);
    const { entry, start } = await findMember(file, wanted);
    yield* checked(contentOf(rangeOf(file, start, entry.compressedSize, isFile ? gauge : undefined), entry), entry);
  } finally {
    await file.close();
  }
}

async function* rangeOf(file: FileHandle, start: number, total: number, gauge: FileGauge | undefined): Chunks {
  for (let done = 0; done < total;) {
    const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK, total - done));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, start + done);
    if (bytesRead === 0) throw truncated('zip');
    done += bytesRead;
    if (gauge !== undefined) Object.assign(gauge, { done, total });
    yield buffer.subarray(0, bytesRead);
  }
}

function contentOf(stored: Chunks, entry: Entry): Chunks {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw encrypted();
  if (method === STORED || entry.compressedSize === 0) return stored;
  if (method === DEFLATE) return inflate(stored);
  if (method === ZSTD) return unzstd(new ChunkReader(stored));
  const name = OTHER_METHODS[method] ?? `method ${method}`;
  throw unsupported(`the zip's member is compressed with ${name}, which cannot be read here. Unpack it first`);
}

const inflate = (stored: Chunks): Chunks =>
  coded(stored, new ZlibCoder(createInflateRaw(ZLIB_OPTIONS), (cause) => damaged('zip', cause)));

async function* checked(content: Chunks, entry: Entry): Chunks {
  let [crc, size] = [0, 0];
  for await (const chunk of content) {
    crc = crc32(chunk, crc);
    size += chunk.length;
    if (size > entry.uncompressedSize) break;
    yield chunk;
  }
  if (size !== entry.uncompressedSize || crc !== entry.crc32) throw damaged('zip');
}
