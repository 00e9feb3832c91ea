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

/** For each `subscribeOn` stage, the scheduler with limited concurrency of which it holds a slot. */
const slotHolders = new WeakMap<Outlet<unknown>, Scheduler>();

/** The lane of `scheduler` for `out`: one deeper for each `subscribeOn` below it that holds a slot there. */
function laneOf(out: Outlet<unknown>, scheduler: Laned): Scheduler {
  const clock = clockOf(out, scheduler);
  if (scheduler[LANES] === undefined) return clock;
  slotHolders.set(out, scheduler);
  const holders = routeFrom(out.downstream).filter((sink) => slotHolders.get(stageOf(sink)!) === scheduler);
  return inLane(holders.length, scheduler);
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

/** After this many unwanted items `unsubscribeOn` cancels at once: a synchronous source would block the scheduler. */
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
