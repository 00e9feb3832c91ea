import { Fused } from '../../fusion/fuse.js';
import type { OperatorBehaviour } from '../../kit/operator.js';
import { producer } from '../../kit/producer.js';
import { ownSource, Source, type Sink } from '../../kit/source.js';
import { watch } from '../observing/lifecycle.js';
import { Branch } from './branch.js';
import { Splitter, type Flattener, type SplitPlan } from './splitter.js';

export const DEFAULT_CONCURRENCY = 128;

/** Operators that stand between a splitter and its consumer, and `count` the branches that enter and leave them. */
type Route = (branches: Source<unknown>, count: (change: number) => void) => Source<unknown>;

/** A stream of windows or groups. */
export class Splitting<T, R> extends Source<R> {
  constructor(
    readonly name: string,
    private readonly source: Source<T>,
    readonly options: SplitPlan<T>,
    private readonly setup: (splitter: Splitter<T, R>) => OperatorBehaviour<T>,
    private readonly route: Route = (branches) => branches,
  ) {
    super();
  }

  flattenedBy(flattener: Flattener): Source<R> {
    return new Splitting(this.name, this.source, { ...this.options, flattener }, this.setup, this.route);
  }

  followedBy(next: Route): Source<R> {
    const route: Route = (branches, count) => next(this.route(branches, count), count);
    return new Splitting(this.name, this.source, this.options, this.setup, route);
  }

  attach(sink: Sink<R>): void {
    let splitter: Splitter<T, R>;
    const branches = producer<R>(this.name, (out) => {
      splitter = new Splitter(out, this.options);
      const { scope, upstream } = splitter;
      const { start, pull, next, complete } = this.setup(splitter);
      return {
        start: () => {
          splitter.supply();
          if (start !== undefined) scope.attempt(start);
          scope.attach(this.source, upstream, {
            next(item) {
              next(item);
              if (upstream.outstanding === 0 || out.closed) splitter.supply();
            },
            complete,
          });
        },
        pull() {
          splitter.send();
          pull?.();
          splitter.supply();
        },
        cancel: () => splitter.reconsider(),
      };
    });
    this.route(branches, (change) => splitter.countInTransit(change)).attach(sink);
  }
}

const upstreamOf = (source: Source<unknown>): Source<unknown> => (source instanceof Fused ? source.source : source);

const withUpstream = <T>(source: Source<T>, upstream: Source<unknown>): Source<T> =>
  source instanceof Fused ? new Fused(upstream, source.stages) : (upstream as Source<T>);

/** The concurrency with which to flatten `source` when none is given. */
export function usualConcurrency(source: Source<unknown>): number {
  const upstream = upstreamOf(source);
  return upstream instanceof Splitting && upstream.options.needsAll ? Infinity : DEFAULT_CONCURRENCY;
}

/** Tells a stream of windows or groups how many will be taken at a time, so that it can see a deadlock at once. */
export function flattenedBy<T>(source: Source<T>, name: string, concurrency: number): Source<T> {
  const upstream = upstreamOf(source);
  if (!(upstream instanceof Splitting)) return source;
  return withUpstream(source, upstream.flattenedBy({ name, concurrency }));
}

/** Applies an operator that hands each item on later, so that windows or groups in it do not seem passed over. */
export function inTransit<T>(source: Source<T>, apply: (source: Source<T>) => Source<T>): Source<T> {
  const upstream = upstreamOf(source);
  if (!(upstream instanceof Splitting)) return apply(source);
  return upstream.followedBy((branches, count) => {
    const entering = watch(source.name, withUpstream(source, branches), { next: () => count(1) });
    return watch(source.name, apply(entering), { afterNext: () => count(-1) });
  });
}

/** The window or group that an item is, if it is one. */
export function branchOf(item: unknown): Branch<unknown> | undefined {
  const source = typeof item === 'object' && ownSource(item!);
  return source instanceof Branch ? source : undefined;
}

/** Makes a window or group wait for its subscriber while the work that `fn` makes of it runs; `hold` sees to that. */
export function claiming<T, Extra, Work>(
  source: Source<T>,
  fn: (item: T, extra: Extra) => Work,
  hold: (work: Work, claim: () => void, unclaim: () => void, extra: Extra) => Work,
): typeof fn {
  if (!(upstreamOf(source) instanceof Splitting)) return fn;
  return (item, extra) => {
    const work = fn(item, extra);
    const branch = branchOf(item);
    if (branch === undefined || branch.subscribed) return work;
    return hold(
      work,
      () => branch.claim(),
      () => branch.unclaim(),
      extra,
    );
  };
}
