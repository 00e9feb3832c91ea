import type { Bytes } from '../../formats/encode.js';
import type { Source } from '../../kit/source.js';
import type { FileGauge } from '../reading/progress.js';
import { ChunkReader, type Chunks } from './chunks.js';
import { truncated, unsupported } from './faults.js';
import { gunzip } from './gzip.js';
import { needsMore, packingOf, truncatedPackingOf, whyNotText, type Packing } from './signatures.js';
import { throughGenerator } from './through.js';
import { unzip } from './zip/unzip.js';
import { unzstd } from './zstd/library.js';

interface UnpackOptions {
  /** Where the bytes are from, or `'-'`. A zip is read from its end, so its file is opened again. */
  readonly path: string;
  readonly explain: (cause: unknown) => Error;
  /** The member to take from a zip. */
  readonly entry?: string | undefined;
  /** Unpacks only this format, and only one layer of it, whatever is inside. */
  readonly only?: Packing | undefined;
  /** Is told how many zero bytes follow a gzip's last member, if any do. */
  readonly onPadding?: (zeros: number) => void;
  /** Updated for a zip, whose file is read directly and not through `bytes`. */
  readonly gauge?: FileGauge;
}

/** An archive can be made to hold itself. */
const MAX_LAYERS = 4;

/** Unpacks what the first bytes show, on demand, and passes plain bytes through. `bytes` may reuse its buffers. */
export function unpack(name: string, bytes: Source<Bytes>, options: UnpackOptions): Source<Bytes> {
  return throughGenerator(name, bytes, (input) => unpacked(input, options, 0), options.explain);
}

async function* unpacked(chunks: Chunks, options: UnpackOptions, layer: number): AsyncGenerator<Bytes> {
  const { path, entry, only, onPadding, gauge } = options;
  const input = new ChunkReader(chunks);
  try {
    const head = await input.peek(needsMore);
    const cut = layer === 0 ? truncatedPackingOf(head, path) : undefined;
    if (cut !== undefined && cut === (only ?? cut)) throw truncated(cut);

    const packing = packingOf(head);
    if (packing === undefined || packing !== (only ?? packing)) {
      const reason = only === undefined ? whyNotText(head) : undefined;
      if (reason !== undefined) throw unsupported(reason);
      if (entry !== undefined) throw unsupported('it is not a zip archive, so it has no members. Leave out entry');
      return yield* input;
    }
    if (layer === MAX_LAYERS) throw unsupported(`it is packed more than ${MAX_LAYERS} times over. Unpack it first`);

    const content =
      packing === 'zip'
        ? unzip(input, layer === 0 ? path : '-', entry, gauge)
        : packing === 'zstd'
          ? unzstd(input)
          : gunzip(input, layer === 0 ? onPadding : undefined);
    if (only !== undefined) yield* content;
    else yield* unpacked(content, { ...options, entry: packing === 'zip' ? undefined : entry }, layer + 1);
  } finally {
    await input.close();
  }
}
