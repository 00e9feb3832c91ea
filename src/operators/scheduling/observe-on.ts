import { markSplit } from '../../fusion/stages-of.js';
import { DEFAULT_PREFETCH, Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import type { Scheduler } from '../../protocol/interfaces.js';
import { TIME_SLICE } from '../../schedulers/turns.js';
import type { PrefetchOptions } from '../flattening/options.js';

export function observeOn<T>(source: Source<T>, scheduler: Scheduler, { prefetch }: PrefetchOptions): Source<T> {
  const observed = producer<T>('observeOn', (out) => {
    const timer = new Timer(out, scheduler);
    const inlet = new Inlet<T>(out, { prefetch, onSignal: scheduleDelivery });
    let delivering = false;
    out.traits = { intake: inlet.link };

    function scheduleDelivery(): void {
      if (delivering || timer.running) return;
      if (inlet.exhausted || (inlet.size > 0 && out.ready)) timer.start(0, deliver);
    }

    // One turn is bounded in items and in time, so that the scheduler can let other work in.
    function deliver(): void {
      const deadline = timer.now() + TIME_SLICE;
      delivering = true;
      for (let count = 1; inlet.hasNext() && out.ready; count++) {
        out.push(inlet.next());
        // Reading the clock is slow, so it is read after 1, 2, 4, 8… items.
        const isPowerOfTwo = (count & (count - 1)) === 0;
        if (isPowerOfTwo && (count === DEFAULT_PREFETCH || timer.now() >= deadline)) break;
      }
      inlet.replenish();
      delivering = false;
      if (inlet.exhausted) out.end(inlet.takeEnding());
      else scheduleDelivery();
    }

    return { start: () => inlet.connect(source), pull: scheduleDelivery };
  });
  return markSplit(observed, source);
}

export function rebatchRequests<T>(source: Source<T>, prefetch: number): Source<T> {
  return producer<T>('rebatchRequests', (out) => {
    const inlet = new Inlet<T>(out, { prefetch });
    out.traits = { endsWithInput: true };
    return {
      start: () => inlet.connect(source),
      pull() {
        while (inlet.hasNext() && out.ready) out.push(inlet.next());
        if (inlet.exhausted) out.end(inlet.takeEnding());
      },
    };
  });
}
