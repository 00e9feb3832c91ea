import { Queue } from '../../collections/queue.js';
import { abortAll, Call } from '../../kit/calls.js';
import { COMPLETED, failure, reportLost, type Ending } from '../../kit/ending.js';
import { Failures } from '../../kit/failures.js';
import { operator } from '../../kit/operator.js';
import type { Outlet } from '../../kit/outlet.js';
import { wake, type Run } from '../../kit/pauses.js';
import type { TaskContext } from '../../kit/promises.js';
import { ownSource, type Source } from '../../kit/source.js';
import type { Traits } from '../../kit/traits.js';
import { scaleOf, type WeightOptions } from '../../kit/weight.js';
import * as check from '../../protocol/checks.js';
import type { Awaitable } from '../../protocol/promises.js';
import { warn } from '../../protocol/warnings.js';
import type { DelayErrorOptions } from './options.js';
import { WeightLimiter } from './weight-limiter.js';

export interface MapAsyncContext extends TaskContext {
  readonly index: number;
}

export type AsyncMapper<T, R> = (item: T, context: MapAsyncContext) => Awaitable<R>;

export interface MapAsyncOptions extends DelayErrorOptions {
  /** How many calls may be running or waiting to be delivered. Default: 1. */
  concurrency?: number;
  /** With `false`, results come as they are ready. Default: true. */
  ordered?: boolean;
}

export const MAP_ASYNC_OPTIONS = { concurrency: check.limit, ordered: check.flag, delayError: check.flag };

const NONE = {};

/** One item's call. Most never take their signal, and are spared a `Call`. */
class MapCall<T, R> implements MapAsyncContext {
  ending: Ending | undefined = undefined;
  result: R | undefined = undefined;
  endTask: (() => void) | undefined = undefined;
  stoppable: Call | undefined = undefined;

  constructor(
    private readonly run: Run,
    readonly index: number,
    public item: T | undefined,
    readonly weight: number,
  ) {}

  get signal(): AbortSignal {
    return this.call.signal;
  }

  get call(): Call {
    this.stoppable ??= new Call(this.run);
    if (this.ending !== undefined) this.stoppable.settle();
    return this.stoppable;
  }
}

/** A Single or a Completable looks like a promise, but does nothing unless it is subscribed. */
function warnOfIdleStream(out: Outlet<unknown>, result: unknown): void {
  const source = typeof result === 'object' && result !== null ? ownSource(result) : undefined;
  if (source === undefined || source.cardinality === 'any') return;
  const fact = `${out.name}: the callback returned a stream, which is passed on and not run.`;
  out.attempt(() => warn('STREAM_NOT_RUN', `${fact} To run it, add .toPromise({ signal }).`));
}

export function mapAsync<T, R>(
  name: string,
  source: Source<T>,
  fn: AsyncMapper<T, R>,
  options: MapAsyncOptions & WeightOptions<T>,
): Source<R> {
  const { concurrency = 1, ordered = true, delayError } = options;
  const scale = scaleOf(name, options);
  const isPlain = ordered && scale === undefined;
  return operator<T, R>(name, source, (out, upstream) => {
    // Calls stand in `line` in the order of delivery: from their start if ordered, or else once settled.
    const line = new Queue<MapCall<T, R>>();
    const unplaced = new Set<MapCall<T, R>>();
    const failures = new Failures(out, delayError);
    const working = (): number => line.size + unplaced.size;
    const traits: Traits = (out.traits = { intake: upstream, concurrency, working });
    let index = 0;
    /** The last error that was passed on. Calls that share a connection may all fail with it. */
    let reported: unknown = NONE;
    const limiter = scale && new WeightLimiter(out, upstream, { ...scale, concurrency }, start);
    if (limiter === undefined) upstream.request(concurrency);

    out.onClose(() => {
      while (line.size > 0) unplaced.add(line.shift());
      for (const call of unplaced) if (call.ending !== undefined) forget(call);
      return abortAll(Array.from(unplaced, ({ call }) => call));
    });

    function forget({ ending, item, result }: MapCall<T, R>): void {
      if (ending!.failed) out.discard(item);
      else if (result !== null) out.discard(result);
      if (ending!.error !== reported) reportLost(ending!);
    }

    function succeed(call: MapCall<T, R>, result: R): void {
      if (call.index === 0) warnOfIdleStream(out, result);
      call.ending = COMPLETED;
      call.result = result;
      call.item = undefined;
      wake(out, passOn, call);
    }

    function reject(call: MapCall<T, R>, error: unknown): void {
      call.ending = failure(error);
      wake(out, place, call);
    }

    /** `place` for the usual case, which is spared the drain loop. */
    function passOn(call: MapCall<T, R>): void {
      if (isPlain === false || call.stoppable !== undefined || call.endTask !== undefined) return place(call);
      if (!out.ready || line.peek() !== call || out.spend(1)) return place(call);
      line.shift();
      out.push(call.result as R);
      upstream.request(1);
      if (line.size === 0 || line.peek().ending !== undefined) out.drain();
    }

    function place(call: MapCall<T, R>): void {
      call.stoppable?.settle();
      if (out.closed) forget(call);
      else if (call.ending!.failed && !delayError) fail(call);
      else {
        if (unplaced.delete(call)) line.push(call);
        if (line.peek() === call) out.drain();
      }
      call.endTask?.();
    }

    function deliver({ ending, item, result, weight }: MapCall<T, R>): void {
      if (!ending!.failed) out.push(result as R);
      else {
        out.discard(item);
        failures.add((reported = ending!.error));
      }
      if (limiter === undefined) upstream.request(1);
      else limiter.release(weight);
    }

    // The results before it are still delivered, and none of those behind it.
    function fail(call: MapCall<T, R>): void {
      if (!ordered) {
        unplaced.delete(call);
        out.discard(call.item);
        return out.error((reported = call.ending!.error));
      }
      limiter?.stop();
      out.cleanups.cancelTogether(() => {
        upstream.cancel();
        for (const other of [...line]) void (other.index > call.index ? other.call.abort() : other.call.waitFor());
      });
      out.drain();
    }

    function start(item: T, weight = 0): void {
      const call = new MapCall<T, R>(out.run, index++, item, weight);
      call.endTask = traits.onTask?.(item);
      // Results that are about to come reach `doOnDiscard` before the end.
      if (out.onDiscard !== undefined) call.call.mustBeAwaited();
      if (ordered) line.push(call);
      else unplaced.add(call);
      try {
        Promise.resolve(fn(item, call)).then(
          (result) => succeed(call, result),
          (error) => reject(call, error),
        );
      } catch (error) {
        call.ending = failure(error);
        place(call);
      }
    }

    return {
      next: limiter?.offer ?? start,
      ended: () => out.drain(),
      pull() {
        while (line.size > 0) {
          const { ending } = line.peek();
          if (ending === undefined || !(ending.failed || out.ready)) return;
          deliver(line.shift());
        }
        if (!out.closed && upstream.closed && unplaced.size === 0) failures.finish(upstream.takeEnding());
      },
    };
  });
}
