import type { ChunkReader } from '../chunks.js';
import { damaged, truncated, unsupported } from '../faults.js';

// The layout is that of RFC 8878. It is walked here because the decoders cannot be left to it: Node 22's drops the
// frames that follow the first in a write, and takes a frame that stops short for a whole one.

const MAGIC = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
export const CHECKSUM_FLAG = 0b100;
export const MAX_BLOCK = 128 * 1024;
/** What libzstd allows by default. */
const MAX_WINDOW = 2 ** 27;
const [RLE, COMPRESSED, RESERVED] = [1, 2, 3];

/** A frame's header, one of its blocks, or its end with the checksum. None unpacks to more than `MAX_BLOCK`. */
export interface FramePart {
  /** Valid until the next part is requested. */
  readonly bytes: Uint8Array;
  readonly hasContent?: boolean;
  readonly endsFrame?: boolean;
}

/** Cuts any number of frames into their parts, and passes over skippable frames. */
export async function* partsOf(input: ChunkReader): AsyncGenerator<FramePart> {
  const buffer = Buffer.allocUnsafeSlow(3 + MAX_BLOCK);

  /** Reads into the buffer, and gives it from its start. */
  async function read(at: number, length: number): Promise<Buffer> {
    if ((await input.fill(buffer.subarray(at, at + length))) < length) throw truncated('zstd');
    return buffer.subarray(0, at + length);
  }

  while ((await input.peek((head) => head.length === 0)).length > 0) {
    const magic = (await read(0, 4)).readUInt32LE();
    if (magic >>> 4 === SKIPPABLE) {
      for (let left = (await read(0, 4)).readUInt32LE(); left > 0; left -= MAX_BLOCK)
        await read(0, Math.min(left, MAX_BLOCK));
      continue;
    }
    if (magic !== MAGIC) throw damaged('zstd');
    const descriptor = (await read(4, 1))[4];
    const fields = fieldsOf(descriptor);
    const header = await read(5, fields.window + fields.dictionary + fields.contentSize);
    checkSupported(header.subarray(5), fields);
    yield { bytes: header };

    for (let last = false; !last;) {
      const word = (await read(0, 3)).readUIntLE(0, 3);
      const [type, size] = [(word >> 1) & 3, word >> 3];
      if (type === RESERVED || size > MAX_BLOCK) throw damaged('zstd');
      last = (word & 1) === 1;
      // A compressed block takes two bytes to say that it is empty.
      yield { bytes: await read(3, type === RLE ? 1 : size), hasContent: size > (type === COMPRESSED ? 2 : 0) };
    }
    yield { bytes: await read(0, descriptor & CHECKSUM_FLAG ? 4 : 0), endsFrame: true };
  }
}

/** The lengths of a header's fields, in their order. */
type Fields = Record<'window' | 'dictionary' | 'contentSize', number>;

function fieldsOf(descriptor: number): Fields {
  const singleSegment = (descriptor >> 5) & 1;
  return {
    window: 1 - singleSegment,
    dictionary: [0, 1, 2, 4][descriptor & 3],
    contentSize: [singleSegment, 2, 4, 8][descriptor >> 6],
  };
}

function checkSupported(header: Buffer, { window, dictionary }: Fields): void {
  if (header.subarray(window, window + dictionary).some((byte) => byte !== 0))
    throw unsupported('the zstd data needs a dictionary. Unpack it first, with zstd -d -D DICTIONARY');
  const windowSize = window
    ? 2 ** (10 + (header[0] >> 3)) * (1 + (header[0] & 7) / 8)
    : header.subarray(dictionary).reduceRight((size, byte) => size * 256 + byte, 0);
  if (windowSize > MAX_WINDOW)
    throw unsupported('the zstd data needs a window of over 128 MB. Unpack it first, with zstd -d --long=31');
}
