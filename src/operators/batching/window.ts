import { Claim } from '../../kit/discards.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import type { Source } from '../../kit/source.js';
import type { Batch, Cutter } from './cutters.js';
import type { Branch } from './splitting/branch.js';
import { splitting } from './splitting/splitter.js';

/** Streams as `cutter` cuts them, each wrapped by `present`. */
export function windowBy<T, W>(
  name: string,
  source: Source<T>,
  cutter: Cutter,
  present: (items: Source<T>) => W,
): Source<W> {
  const { size = Infinity, overlap = 1, endsEarly } = cutter;
  // Overlapping windows need room to fill up while an earlier one is being read.
  const prefetch = overlap > 1 ? size * overlap : Math.min(size, DEFAULT_PREFETCH);
  const plan = { prefetch, overlap, endsEarly, expires: true, sized: size !== Infinity };
  return splitting<T, W>(name, source, plan, (splitter) => {
    const { scope } = splitter;
    const discard = scope.onDiscard && ((item: unknown) => scope.discard(item));
    let cut: (item: T) => void;
    let claim: Claim<T> | undefined;

    function newBatch(): Batch<T> {
      let window: Branch<T> | undefined;
      let closed = false;
      return {
        add(item) {
          window ??= splitter.open(present);
          window?.push(item, claim);
          // Emitting the window may have set off the boundary that ends it.
          if (closed) window?.close();
        },
        close() {
          closed = true;
          window?.close();
        },
      };
    }

    return {
      start: () => void (cut = cutter.start(scope, newBatch)),
      next(item) {
        claim = discard && new Claim(item, discard);
        cut(item);
        claim?.letGo();
      },
    };
  });
}
