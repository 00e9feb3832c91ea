import { Queue } from '../../collections/queue.js';
import { reportLost } from '../../kit/ending.js';
import { Failures } from '../../kit/failures.js';
import { operator } from '../../kit/operator.js';
import { Abortable, type TaskContext } from '../../kit/promises.js';
import { ownSource, type Source } from '../../kit/source.js';
import type { Traits } from '../../kit/traits.js';
import { scaleOf, type WeightOptions } from '../../kit/weight.js';
import * as check from '../../protocol/checks.js';
import { COMPLETED, failure, type Ending } from '../../protocol/ending.js';
import type { Awaitable } from '../../protocol/promises.js';
import { warn } from '../../protocol/warnings.js';
import { unlessStuck } from '../../run/closing.js';
import { WeightLimiter } from './weight-limiter.js';
import type { DelayErrorOptions } from './options.js';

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

class Call<T, R> extends Abortable implements MapAsyncContext {
  ending: Ending | undefined = undefined;
  result: R | undefined = undefined;
  endTask: (() => void) | undefined = undefined;

  constructor(
    readonly index: number,
    public item: T | undefined,
    readonly weight: number,
  ) {
    super();
  }
}

/** A Single or a Completable looks like a promise, but does nothing unless it is subscribed. */
function warnOfIdleStream(name: string, result: unknown): void {
  const source = typeof result === 'object' && result !== null ? ownSource(result) : undefined;
  if (source === undefined || source.cardinality === 'any') return;
  warn(
    'STREAM_NOT_RUN',
    `${name}: the callback returned a stream, which is passed on and not run. To run it, add .toPromise({ signal }).`,
  );
}

export function mapAsync<T, R>(
  name: string,
  source: Source<T>,
  fn: AsyncMapper<T, R>,
  options: MapAsyncOptions & WeightOptions<T>,
): Source<R> {
  const { concurrency = 1, ordered = true, delayError } = options;
  const scale = scaleOf(name, options);
  return operator<T, R>(name, source, (out, upstream) => {
    // Calls stand in `line` in the order of delivery: from their start if ordered, or else once settled.
    const line = new Queue<Call<T, R>>();
    const unplaced = new Set<Call<T, R>>();
    const failures = new Failures(out, delayError);
    const traits: Traits = (out.traits = { intake: upstream, concurrency });
    let index = 0;
    /** The last error that was passed on. Calls that share a connection may all fail with it. */
    let reported: unknown = NONE;
    /** Told of each call that settles after the end. */
    let onStraggler: (() => void) | undefined;
    const limiter = scale && new WeightLimiter(out, upstream, { ...scale, concurrency }, start);
    if (limiter === undefined) upstream.request(concurrency);
    out.working = () => line.size + unplaced.size;

    out.onClose(() => {
      while (line.size > 0) unplaced.add(line.shift());
      const running = [...unplaced].filter((call) => call.ending === undefined);
      for (const call of unplaced) if (call.ending !== undefined) forget(call);
      for (const call of running) call.abort();
      // Results that are about to come reach `doOnDiscard` before the end.
      if (out.onDiscard === undefined || running.length === 0) return;
      let left = running.length;
      const allSettled = new Promise<void>((resolve) => (onStraggler = () => void (--left === 0 && resolve())));
      return unlessStuck(allSettled, undefined);
    });

    function forget({ ending, item, result }: Call<T, R>): void {
      if (ending!.failed) out.discard(item);
      else if (result !== null) out.discard(result);
      if (ending!.error !== reported) reportLost(ending!);
    }

    function settle(call: Call<T, R>, ending: Ending, result?: R): void {
      call.ending = ending;
      call.result = result;
      if (!ending.failed) call.item = undefined;
      if (call.index === 0) warnOfIdleStream(name, result);
      out.run.wake(place, call);
      call.endTask?.();
    }

    function place(call: Call<T, R>): void {
      if (out.closed) {
        forget(call);
        return onStraggler?.();
      }
      if (call.ending!.failed && !delayError) return fail(call);
      if (!ordered) {
        unplaced.delete(call);
        line.push(call);
      }
      if (line.peek() !== call) return;
      // The usual case is spared the drain loop.
      if (!call.ending!.failed && out.ready && !out.spend()) {
        deliver(line.shift());
        if (line.size > 0 && line.peek().ending === undefined) return;
      }
      out.drain();
    }

    function deliver({ ending, item, result, weight }: Call<T, R>): void {
      if (!ending!.failed) out.push(result as R);
      else {
        out.discard(item);
        failures.add((reported = ending!.error));
      }
      if (limiter === undefined) upstream.request(1);
      else limiter.release(weight);
    }

    // The results before it are still delivered, and none of those behind it.
    function fail(call: Call<T, R>): void {
      if (!ordered) {
        unplaced.delete(call);
        out.discard(call.item);
        return out.error((reported = call.ending!.error));
      }
      const later = [...line].filter(({ index, ending }) => index > call.index && ending === undefined);
      limiter?.stop();
      upstream.cancel();
      for (const call of later) call.abort();
      out.drain();
    }

    function start(item: T, weight = 0): void {
      const call = new Call<T, R>(index++, item, weight);
      call.endTask = traits.onTask?.(item);
      if (ordered) line.push(call);
      else unplaced.add(call);
      try {
        Promise.resolve(fn(item, call)).then(
          (result) => settle(call, COMPLETED, result),
          (error) => settle(call, failure(error)),
        );
      } catch (error) {
        call.ending = failure(error);
        place(call);
        call.endTask?.();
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
