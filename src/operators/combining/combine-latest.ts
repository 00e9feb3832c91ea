import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Outlet } from '../../kit/outlet.js';
import { dropping, type DropOptions } from '../../kit/overflow.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import type { JoinOptions } from '../flattening/options.js';
import { MergeQueue } from './merge-queue.js';
import type { Combiner } from './zip.js';

/** The latest items that have gone into no combination. They are discarded when they are replaced, or at the end. */
class Unused {
  private readonly items = new Map<number, unknown>();

  constructor(private readonly out: Outlet<unknown>) {
    out.holds(() => this.items.values());
  }

  set(at: number, item: unknown): void {
    const replaced = this.items.has(at) ? [this.items.get(at)] : [];
    this.items.set(at, item);
    for (const old of replaced) this.out.discard(old);
  }

  useAll(): undefined {
    this.items.clear();
  }
}

export function combineLatest<R>(
  name: string,
  sources: readonly Source<unknown>[],
  combine: Combiner<R>,
  options: JoinOptions,
): Source<R> {
  const { prefetch = DEFAULT_PREFETCH, delayError } = options;
  return producer<R>(name, (out) => {
    if (sources.length === 0) return out.complete();
    const latest: unknown[] = sources.map(() => undefined);
    const failures = new Failures(out, delayError);
    let unused = out.onDiscard && new Unused(out);
    let silent = sources.length;
    let active = sources.length;
    const combinations = new MergeQueue(out, prefetch, () => --active === 0 && failures.finish());

    const combineAll = (): R => (latest.length === 2 ? combine(latest[0], latest[1]) : combine(...latest));

    function follow(source: Source<unknown>, at: number): void {
      const input = combinations.open();
      let heard = false;
      // A source that ends without an item leaves nothing to combine.
      const complete = (): void => (heard ? combinations.ended(input) : failures.finish());
      out.attach(source, input.link, {
        next(item) {
          latest[at] = item;
          if (!heard) silent--;
          heard = true;
          if (silent > 0) {
            unused?.set(at, item);
            return combinations.replenish(input);
          }
          // From the first combination on, each item goes into one as it comes.
          if (unused !== undefined) unused = unused.useAll();
          combinations.accept(input, combineAll());
        },
        slice(cursor) {
          if (silent > 0 || out.onDiscard !== undefined) return;
          try {
            for (let item; combinations.size === 0 && out.ready && (item = cursor.read()) !== null;) {
              latest[at] = item;
              out.push(combineAll());
            }
          } catch (error) {
            input.link.fail(error);
          }
          if (cursor.position === cursor.end) combinations.replenish(input);
        },
        complete,
        error(error) {
          failures.add(error);
          complete();
        },
      });
    }

    return { start: () => sources.forEach(follow), pull: () => combinations.pull() };
  });
}

export function withLatestFrom<T, U, R>(
  source: Source<T>,
  other: Source<U>,
  combine: (item: T, latest: U) => R,
  { onDrop }: DropOptions<T>,
): Source<R> {
  return operator<T, R>('withLatestFrom', source, (out, upstream) => {
    let heard = false;
    let latest: U;
    const unused = out.onDiscard && new Unused(out);
    const drop = dropping(out, onDrop);
    function hear(item: U): void {
      heard = true;
      latest = item;
      unused?.set(0, item);
    }
    return {
      start: () => out.connect(other, Infinity, { next: hear, complete() {} }),
      next(item) {
        unused?.useAll();
        if (heard) return out.push(combine(item, latest));
        drop(item);
        upstream.request(1);
      },
    };
  });
}
