import { refuse } from '../protocol/checks.js';
import { addDemand } from '../protocol/demand.js';
import { nullItem, ProtocolViolationError } from '../protocol/errors.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Publisher, Subscriber, Subscription } from '../protocol/interfaces.js';
import { currentRun } from '../run/run.js';
import { Boundary, STAGE } from './boundary.js';
import { COMPLETED, failure, reportLost, type Ending } from './ending.js';
import { producer } from './producer.js';
import { ownSource, type Source } from './source.js';

/** A Publisher as a `Source`: itself if it is one of ours, or else behind checks of the rules. */
export function trust<T>(name: string, publisher: Publisher<T>): Source<T> {
  const own = publisher && ownSource<T>(publisher);
  if (own) return own;
  if (typeof publisher?.subscribe !== 'function') refuse(name, 'the source', 'a Publisher', publisher);
  return policed(name, publisher);
}

/** The largest request that RSocket can send, and its word for "unbounded". */
const LARGEST_INT32 = 2 ** 31 - 1;

// 3.17 makes a Publisher take up to 2^53-1, but not `Infinity`. One that speaks RSocket throws, naming its limit.
function requestFrom(subscription: Subscription, n: number): void {
  try {
    subscription.request(Math.min(n, Number.MAX_SAFE_INTEGER));
  } catch (error) {
    if (n <= LARGEST_INT32 || !String(error).includes(`${LARGEST_INT32}`)) throw error;
    subscription.request(LARGEST_INT32);
  }
}

function policed<T>(name: string, publisher: Publisher<T>): Source<T> {
  return producer<T>(name, (out) => {
    let subscription: Subscription | undefined;
    let outstanding = 0;
    let ended = false;
    let refused: unknown;

    const violation = (rule: string, what: string, options?: ErrorOptions): void =>
      out.error(new ProtocolViolationError(rule, `the Publisher given to ${name} ${what}.`, options));

    function end(ending: Ending): void {
      if (ended || subscription === undefined) {
        reportLost(ending);
        if (ended) return violation('1.7', 'signalled after its terminal signal');
        return violation('1.9', 'ended before onSubscribe');
      }
      ended = true;
      out.end(ending);
    }

    // 2.13: the call throws, and the stream fails, since the Publisher will not go on.
    function refuseNull(signal: string): never {
      const what = `called ${signal} with null`;
      const error = signal === 'onNext' ? nullItem(name) : new TypeError(`${name}: the Publisher ${what} (rule 2.13).`);
      if (!out.closed && signal === 'onNext') out.error(error);
      else if (!out.closed) violation('2.13', what);
      throw (refused = error);
    }

    function onSubscribe(given: Subscription): void {
      if (given === null || given === undefined) refuseNull('onSubscribe');
      if (typeof given?.request !== 'function' || typeof given.cancel !== 'function') {
        return violation('2.13', 'called onSubscribe without a Subscription');
      }
      if (subscription !== undefined) {
        cleanUp(() => given.cancel());
        return violation('2.12', 'called onSubscribe twice');
      }
      subscription = given;
      if (given instanceof Boundary && given.owner === out) out.upstreams.input = given;
      // 2.3: a Subscription that has ended is left alone.
      out.onClose(() => ended || given.cancel());
      requestDemand();
    }

    function onNext(item: T): void {
      if (item === null) refuseNull('onNext');
      if (ended) return violation('1.7', 'signalled after its terminal signal');
      if (out.closed) return out.discard(item);
      if (subscription === undefined) return violation('1.9', 'called onNext before onSubscribe');
      if (outstanding-- <= 0) return violation('1.1', 'gave more items than were requested');
      // What passes through a wrapper is in the run already, and can wait.
      if (currentRun() !== out.run) out.run.pacer.notePush();
      out.push(item);
    }

    let requesting = false;
    let unrequested = 0;

    // 3.3: requests take turns, so that even a Publisher that would recurse cannot.
    function requestDemand(): void {
      if (requesting || subscription === undefined) return;
      requesting = true;
      try {
        while (unrequested > 0 && !out.closed) {
          const n = unrequested;
          unrequested = 0;
          outstanding = addDemand(outstanding, n);
          requestFrom(subscription, n);
        }
      } catch (cause) {
        if (cause !== refused) violation('3.16', 'threw from request', { cause });
      }
      requesting = false;
    }

    return {
      start() {
        // Demand is announced first, so that it is there for a Publisher that pushes at once.
        out.drain();
        try {
          publisher.subscribe({
            [STAGE]: out,
            onSubscribe,
            onNext,
            onError: (error) => (error === null ? refuseNull('onError') : end(failure(error))),
            onComplete: () => end(COMPLETED),
          } as Subscriber<T>);
        } catch (cause) {
          if (cause !== refused) violation('1.9', 'threw from subscribe', { cause });
        }
      },
      request(n) {
        unrequested = addDemand(unrequested, n);
        requestDemand();
      },
    };
  });
}
