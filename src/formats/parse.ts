import { COMPLETED } from '../kit/ending.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import type { Rejected } from '../operators/rejecting/rejection.js';
import type { Chunk, ChunkDecoder } from './chunk-decoder.js';
import type { Parser } from './parser.js';

/** Decoding a piece takes about as long as emitting so many items. */
const STEPS_FOR_A_PIECE = 64;

/** Emits what a parser finds in chunks. It reads no record ahead, so the parser's place is that of the last item. */
export function parse<T>(
  name: string,
  chunks: Source<Chunk>,
  parser: Parser<T>,
  input: ChunkDecoder,
): Source<T | Rejected> {
  return operator<Chunk, T | Rejected>(name, chunks, (out, upstream) => {
    let stage: 'reading' | 'flushed' | 'ended' = 'reading';
    let untouched = true;
    upstream.forSignals();

    /** Gives the parser more to work on, and says whether there was anything. */
    function advance(): boolean {
      if (input.pending !== undefined) {
        void input.pending.then(() => out.drain());
        return false;
      }
      if (input.writeNext()) return true;
      if (upstream.ending === undefined && !input.failed) {
        upstream.requestUpTo(1);
        return false;
      }
      if (stage === 'reading') {
        input.flush();
        stage = 'flushed';
      } else if (stage === 'flushed') {
        parser.end(upstream.ending === COMPLETED && !input.failed);
        stage = 'ended';
      } else finish();
      return true;
    }

    function finish(): void {
      // Input that was cut short may well end in half a character, and the cut is the cause.
      if (!upstream.ending?.failed && input.failed) throw input.fault();
      out.end(upstream.takeEnding());
    }

    return {
      pull() {
        while (out.ready) {
          const record = parser.next();
          if (record !== undefined) out.push(record);
          else if (!advance() || out.spend(STEPS_FOR_A_PIECE)) return;
        }
      },
      next(chunk) {
        input.accept(chunk);
        untouched = false;
        out.drain();
      },
      ended: () => (untouched && upstream.ending!.failed ? finish() : out.drain()),
    };
  });
}
