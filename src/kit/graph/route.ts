import { Boundary } from '../boundary.js';
import { Consumer } from '../consumer.js';
import { Link } from '../link.js';
import { Outlet } from '../outlet.js';
import type { Sink } from '../sink.js';
import type { Edge } from './graph.js';

/** The stage that a link, or the Subscriber of a `lift`, leads into. */
export function stageOf(sink: object): Outlet<unknown> | undefined {
  return (sink instanceof Link || sink instanceof Boundary) && sink.owner instanceof Outlet ? sink.owner : undefined;
}

/** The sinks that an item given to `sink` goes on to, as far as they are the library's own and in one run. */
export function routeFrom(sink: object | undefined): object[] {
  const route: object[] = [];
  for (; sink !== undefined; sink = ((stageOf(sink) ?? sink) as Sink<never>).downstream) route.push(sink);
  return route;
}

/** Whether a route ends at a shared stream, whose subscribers have routes of their own. */
export const isShared = (last: object): boolean => last instanceof Link && !(last.owner instanceof Consumer);

/** Shows `see` each item before `sink`, which must lead into a stage, gets it. */
export function tapInput(sink: object, see: (item: unknown) => void): void {
  if (sink instanceof Link) return sink.tap(see);
  const onNext = (sink as Sink<unknown>).onNext.bind(sink);
  const tapped = (item: unknown): void => (see(item), onNext(item));
  (sink as Sink<unknown>).onNext = tapped;
}

/** Has a stage's items go to `onNext` in place of its downstream, and calls `onEnd` before its terminal signal. */
export function tapOutput(stage: Outlet<unknown>, onEnd: () => void, onNext: (item: unknown) => void): object {
  const downstream: Sink<unknown> & Edge = stage.downstream;
  const { run, owner = downstream, label, inner } = downstream;
  const tap = {
    run,
    owner,
    label,
    inner,
    downstream,
    onNext,
    get received() {
      return downstream.received;
    },
    onSubscribe: downstream.onSubscribe.bind(downstream),
    onError: (error: unknown) => (onEnd(), downstream.onError(error)),
    onComplete: () => (onEnd(), downstream.onComplete()),
  };
  return (stage.downstream = tap);
}
