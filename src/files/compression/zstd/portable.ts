import { Zstd as Library } from '@hpcc-js/wasm-zstd';
import xxhash, { type XXHash } from 'xxhash-wasm';
import type { Bytes } from '../../../formats/encode.js';
import type { Coder } from '../coder.js';
import { damaged } from '../faults.js';
import { CHECKSUM_FLAG, MAX_BLOCK } from './frames.js';
import type { Zstd, ZstdDecoder } from './zstd.js';

/** One of libzstd's streams. Its arguments are addresses and lengths in the module's memory. */
interface ZstdStream {
  compressChunk(to: number, room: number, from: number, length: number): number;
  compressEnd(to: number, room: number): number;
  decompressChunk(to: number, room: number, from: number, length: number): number;
  delete(): void;
}

/** The internals of wasm-zstd, hence its pinned version. Its public API has one stream for the whole process. */
interface ZstdModule {
  readonly HEAPU8: Bytes;
  readonly zstd: {
    new (): ZstdStream;
    decompress(to: number, room: number, from: number, length: number): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
  _malloc(length: number): number;
  _free(address: number): void;
}

let loading: Promise<Zstd> | undefined;

export const portableZstd = (): Promise<Zstd> => (loading ??= load());

async function load(): Promise<Zstd> {
  const [library, hashes] = await Promise.all([Library.load(), xxhash()]);
  const module = (library as unknown as { _mainModule: { _module: ZstdModule } })._mainModule._module;
  return {
    encoder: () => encoder(module, hashes.create64()),
    decoder: () => decoder(module),
    compress: (bytes) => library.compress(bytes),
    decompress: (bytes, length) => call(module, bytes, length, module.zstd.decompress),
  };
}

/** Runs a function of libzstd on a copy of `input`, with `room` for its output. */
function call(module: ZstdModule, input: Uint8Array, room: number, run: ZstdStream['compressChunk']): Bytes {
  const from = module._malloc(input.length + room + 1);
  if (from === 0) throw new RangeError('There is not enough memory for zstd.');
  try {
    const to = from + input.length;
    module.HEAPU8.set(input, from);
    const length = run(to, room, from, input.length);
    if (module.zstd.isError(length)) throw new Error(module.zstd.getErrorName(length));
    return Buffer.from(module.HEAPU8.subarray(to, to + length));
  } finally {
    module._free(from);
  }
}

/** The module ends a block with each chunk, so whole blocks are gathered. It writes no checksum, so one is added. */
function encoder(module: ZstdModule, hash: XXHash<bigint>): Coder {
  const stream = new module.zstd();
  const block = new Uint8Array(MAX_BLOCK);
  let filled = 0;
  let opening = true;

  function emit(run: ZstdStream['compressChunk']): Bytes {
    const input = block.subarray(0, filled);
    const output = call(module, input, 2 * MAX_BLOCK, run.bind(stream));
    hash.update(input);
    if (opening) output[4] |= CHECKSUM_FLAG;
    [filled, opening] = [0, false];
    return output;
  }

  return {
    *write(bytes) {
      while (bytes.length > 0) {
        const piece = bytes.subarray(0, MAX_BLOCK - filled);
        block.set(piece, filled);
        filled += piece.length;
        bytes = bytes.subarray(piece.length);
        if (filled === MAX_BLOCK) yield emit(stream.compressChunk);
      }
    },
    *end() {
      if (filled > 0) yield emit(stream.compressChunk);
      const last = emit((to, room) => stream.compressEnd(to, room));
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32LE(Number(BigInt.asUintN(32, hash.digest())));
      yield Buffer.concat([last, checksum]);
    },
    close: () => stream.delete(),
  };
}

/** A frame that holds one byte. */
const PROBE = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 0x01, 0x09, 0x00, 0x00, 0x2a);

/**
 * After an error the module gives no output, and stays stuck in that frame. So an error shows as a block without
 * output, and a wrong checksum as a failure to decode one more frame, `PROBE`.
 */
function decoder(module: ZstdModule): ZstdDecoder {
  const stream = new module.zstd();
  const run = stream.decompressChunk.bind(stream);
  return {
    *write({ bytes, hasContent, endsFrame }) {
      const output = call(module, bytes, MAX_BLOCK, run);
      if (output.length > 0) yield output;
      else if (hasContent) throw damaged('zstd');
      if (endsFrame && call(module, PROBE, 2, run).join() !== String(PROBE.at(-1))) throw damaged('zstd');
    },
    close: () => stream.delete(),
  };
}
