import type { Source } from '../kit/source.js';
import { iterate } from './iterator.js';

export function toReadableStream<T>(source: Source<T>, onCancel?: (reason: unknown) => void): ReadableStream<T> {
  const items = iterate(source, {}, true);
  let cancelled = false;
  return new ReadableStream<T>(
    {
      async pull(controller) {
        const { done, value } = await items.next();
        if (cancelled) return;
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel(reason) {
        cancelled = true;
        onCancel?.(reason);
        await items.return!();
      },
    },
    // A stream that fails throws its queue away, so it is given none.
    { highWaterMark: 0 },
  );
}
