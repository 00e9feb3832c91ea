import { Link } from '../link.js';
import { Outlet } from '../outlet.js';
import type { Sink } from '../sink.js';

/** The stage that a link leads into. */
export function stageOf(sink: object): Outlet<unknown> | undefined {
  return sink instanceof Link && sink.owner instanceof Outlet ? sink.owner : undefined;
}

/** The sinks that an item given to `sink` goes on to, as far as they are the library's own and in one run. */
export function routeFrom(sink: object | undefined): object[] {
  const route: object[] = [];
  for (; sink !== undefined; sink = ((stageOf(sink) ?? sink) as Sink<never>).downstream) route.push(sink);
  return route;
}
