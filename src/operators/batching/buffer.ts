import { Claim } from '../../kit/discards.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import type { Batch, Cutter } from './cutters.js';

/** Arrays of `size` items, the common case, with exact demand and nothing between the item and the array. */
export function buffer<T>(source: Source<T>, size: number): Source<T[]> {
  return operator<T, T[]>('buffer', source, (out, upstream) => {
    let items: T[] = [];
    out.batches = true;
    out.holds(() => items);
    out.traits = { endsWithInput: true, needsInput: true };

    function flush(): void {
      const batch = items;
      items = [];
      out.push(batch);
    }

    return {
      request: (n) => upstream.request(n * size),
      next(item) {
        if (items.push(item) === size) flush();
      },
      slice(cursor) {
        while (cursor.fill(items, size)) flush();
      },
      complete() {
        if (items.length > 0) flush();
        out.complete();
      },
    };
  });
}

/** Arrays as `cutter` cuts them. The source is read only while an array is wanted. */
export function bufferBy<T>(name: string, source: Source<T>, cutter: Cutter<NoInfer<T>>): Source<T[]> {
  const step = cutter.weighs ? 1 : Math.min(cutter.size ?? Infinity, DEFAULT_PREFETCH);
  return operator<T, T[]>(name, source, (out, upstream) => {
    // Under `doOnDiscard`, each batch has a claim on its items. One that is in no emitted batch is discarded.
    const unfinished = new Map<T[], Claim<T>[]>();
    let claim: Claim<T> | undefined;
    let cut: (item: T) => void;
    out.batches = true;
    out.traits = { endsWithInput: !cutter.endsEarly, needsInput: !cutter.endsEarly && !cutter.timed };
    if (out.onDiscard) out.onClose(() => unfinished.forEach((claims) => claims.forEach((held) => held.letGo())));

    function emit(items: T[], claims: Claim<T>[]): void {
      if (out.closed || !unfinished.delete(items)) return;
      for (const held of claims) held.pass();
      out.push(items);
    }

    function newBatch(): Batch<T> {
      const items: T[] = [];
      const claims: Claim<T>[] = [];
      return {
        add(item) {
          if (claim !== undefined && !out.closed) claims.push(claim.hold());
          if (items.push(item) === 1) unfinished.set(items, claims);
        },
        close: () => emit(items, claims),
      };
    }

    function read(): void {
      if (out.demand === Infinity) upstream.requestUpTo(Infinity);
      else if (out.demand > 0 && upstream.outstanding === 0) upstream.request(step);
    }

    return {
      start: () => void (cut = cutter.start(out, newBatch)),
      request: read,
      next(item) {
        const own = (claim = out.onDiscard && new Claim(item, out.onDiscard));
        cut(item);
        own?.letGo();
        if (upstream.outstanding === 0) read();
      },
      complete() {
        unfinished.forEach((claims, items) => emit(items, claims));
        out.complete();
      },
    };
  });
}
