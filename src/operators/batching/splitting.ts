import { Fused } from '../../fusion/fuse.js';
import type { OperatorBehaviour } from '../../kit/operator.js';
import { producer } from '../../kit/producer.js';
import { ownSource, Source, type Sink } from '../../kit/source.js';
import { Branch } from './branch.js';
import { Splitter, type Flattener, type SplitPlan } from './splitter.js';

export const DEFAULT_CONCURRENCY = 128;

/** A stream of windows or groups. */
export class Splitting<T, R> extends Source<R> {
  constructor(
    readonly name: string,
    private readonly source: Source<T>,
    readonly options: SplitPlan<T>,
    private readonly setup: (splitter: Splitter<T, R>) => OperatorBehaviour<T>,
  ) {
    super();
  }

  flattenedBy(flattener: Flattener): Source<R> {
    return new Splitting(this.name, this.source, { ...this.options, flattener }, this.setup);
  }

  attach(sink: Sink<R>): void {
    producer<R>(this.name, (out) => {
      const splitter = new Splitter(out, this.options);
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
    }).attach(sink);
  }
}

const upstreamOf = (source: Source<unknown>): Source<unknown> => (source instanceof Fused ? source.source : source);

/** The concurrency with which to flatten `source` when none is given. */
export function usualConcurrency(source: Source<unknown>): number {
  const upstream = upstreamOf(source);
  return upstream instanceof Splitting && upstream.options.needsAll ? Infinity : DEFAULT_CONCURRENCY;
}

/** Tells a stream of windows or groups how many will be taken at a time, so that it can see a deadlock at once. */
export function flattenedBy<T>(source: Source<T>, name: string, concurrency: number): Source<T> {
  const upstream = upstreamOf(source);
  if (!(upstream instanceof Splitting)) return source;
  const informed = upstream.flattenedBy({ name, concurrency });
  return source instanceof Fused ? new Fused(informed, source.stages) : informed;
}

/** Makes a window or group wait for its subscriber while the work that `fn` makes of it runs; `hold` sees to that. */
export function claiming<T, Extra, Work>(
  source: Source<T>,
  fn: (item: T, extra: Extra) => Work,
  hold: (work: Work, claim: () => void, unclaim: () => void) => Work,
): typeof fn {
  if (!(upstreamOf(source) instanceof Splitting)) return fn;
  return (item, extra) => {
    const work = fn(item, extra);
    const branch = ownSource(Object(item));
    if (!(branch instanceof Branch) || branch.subscribed) return work;
    return hold(
      work,
      () => (branch.claimed = true),
      () => branch.unclaim(),
    );
  };
}
