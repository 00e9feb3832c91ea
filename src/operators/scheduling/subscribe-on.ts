import { routeFrom, stageOf } from '../../kit/graph/route.js';
import { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import type { Scheduler } from '../../protocol/interfaces.js';
import { inLane, LANES, type Laned } from '../../schedulers/lanes.js';

/** The limited scheduler on which a stage holds a place. */
const places = new WeakMap<Outlet<unknown>, Scheduler>();

/** The way into `scheduler` for the stream of `out`, which may lie within others that hold places there. */
function laneOf(out: Outlet<unknown>, scheduler: Laned): Scheduler {
  const clock = out.run.clock(scheduler);
  if (scheduler[LANES] === undefined) return clock;
  places.set(out, scheduler);
  return inLane(routeFrom(out.downstream).filter((sink) => places.get(stageOf(sink)!) === scheduler).length, scheduler);
}

export function subscribeOn<T>(source: Source<T>, scheduler: Scheduler): Source<T> {
  return producer<T>('subscribeOn', (out) => {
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

export function unsubscribeOn<T>(source: Source<T>, scheduler: Scheduler): Source<T> {
  return producer<T>('unsubscribeOn', (out) => {
    // Not one of the outlet's own links, which it would cancel at once.
    const link = new Link<T>(out);
    const request = (): void => link.requestUpTo(out.demand);
    out.onRelease(() => {
      if (link.closed) return;
      const cancelled = new Promise<void>((resolve) => out.run.clock(scheduler).schedule(() => resolve(link.cancel())));
      // Only a consumer that awaits the end would notice the clean-ups.
      if (!link.closed && out.run.awaited && !out.run.virtual) return cancelled;
    });
    return {
      request,
      start() {
        request();
        out.attach(source, link, { next: (item) => out.push(item) });
      },
    };
  });
}
