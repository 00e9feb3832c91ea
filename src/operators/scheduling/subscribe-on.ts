import { routeFrom, stageOf } from '../../kit/graph/route.js';
import { hasGrace } from '../../kit/lifetime.js';
import { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { clockOf } from '../../kit/pauses.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import type { Scheduler } from '../../protocol/interfaces.js';
import { inLane, LANES, type Laned } from '../../schedulers/lanes.js';

/** The limited scheduler on which a stage holds a place. */
const places = new WeakMap<Outlet<unknown>, Scheduler>();

/** The way into `scheduler` for the stream of `out`, which may lie within others that hold places there. */
function laneOf(out: Outlet<unknown>, scheduler: Laned): Scheduler {
  const clock = clockOf(out, scheduler);
  if (scheduler[LANES] === undefined) return clock;
  places.set(out, scheduler);
  return inLane(routeFrom(out.downstream).filter((sink) => places.get(stageOf(sink)!) === scheduler).length, scheduler);
}

export function subscribeOn<T>(source: Source<T>, scheduler: Scheduler): Source<T> {
  return producer<T>('subscribeOn', (out) => {
    out.traits = { endsWithInput: true };
    const switcher = new Switcher(out);

    // The promise lets a limited scheduler count the task as under way until the stream ends.
    function subscribe(): Promise<void> | undefined {
      switcher.switchTo(source);
      return out.closed ? undefined : new Promise((resolve) => out.onRelease(resolve));
    }

    return {
      request: switcher.request,
      start() {
        const task = laneOf(out, scheduler).schedule(subscribe);
        out.onClose(() => task.dispose());
      },
    };
  });
}

/** A source that gives this many items after the end is keeping the scheduler from its turn. */
const MOST_UNWANTED = 1024;

export function unsubscribeOn<T>(source: Source<T>, scheduler: Scheduler): Source<T> {
  return producer<T>('unsubscribeOn', (out) => {
    // Not one of the outlet's own links, which it would cancel at once.
    const link = new Link<T>(out);
    const request = (): void => link.requestUpTo(out.demand);
    let unwanted = 0;

    function next(item: T): void {
      if (out.closed && ++unwanted === MOST_UNWANTED) link.cancel();
      out.push(item);
    }

    out.onRelease(() => {
      if (link.closed) return;
      const cancelled = new Promise<void>((resolve) => clockOf(out, scheduler).schedule(() => resolve(link.cancel())));
      // Only a consumer that awaits the end would notice the clean-ups.
      if (!link.closed && hasGrace(out)) return cancelled;
    });
    return {
      request,
      start() {
        request();
        out.attach(source, link, { next });
      },
    };
  });
}
