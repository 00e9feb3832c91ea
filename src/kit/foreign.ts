import { refuse } from '../protocol/checks.js';
import { addDemand } from '../protocol/demand.js';
import { ProtocolViolationError } from '../protocol/errors.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Publisher, Subscription } from '../protocol/interfaces.js';
import { COMPLETED, discard, failure, type Ending } from './ending.js';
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

    const violation = (rule: string, what: string, options?: ErrorOptions): void =>
      out.error(new ProtocolViolationError(rule, `the Publisher given to ${name} ${what}.`, options));

    function end(ending: Ending): void {
      if (ended || subscription === undefined) {
        discard(ending);
        if (ended) return violation('1.7', 'signalled after its terminal signal');
        return violation('1.9', 'ended before onSubscribe');
      }
      ended = true;
      out.end(ending);
    }

    function onSubscribe(given: Subscription): void {
      if (typeof given?.request !== 'function' || typeof given.cancel !== 'function') {
        return violation('2.13', 'called onSubscribe without a Subscription');
      }
      if (subscription !== undefined) {
        cleanUp(() => given.cancel());
        return violation('2.12', 'called onSubscribe twice');
      }
      subscription = given;
      // 2.3: a Subscription that has ended is left alone.
      out.onRelease(() => ended || given.cancel());
      requestDemand();
    }

    function onNext(item: T): void {
      if (ended) return violation('1.7', 'signalled after its terminal signal');
      if (out.closed) return;
      if (subscription === undefined) return violation('1.9', 'called onNext before onSubscribe');
      if (outstanding-- <= 0) return violation('1.1', 'gave more items than were requested');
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
        violation('3.16', 'threw from request', { cause });
      }
      requesting = false;
    }

    return {
      start() {
        // Demand is announced first, so that it is there for a Publisher that pushes at once.
        out.drain();
        try {
          publisher.subscribe({
            onSubscribe,
            onNext,
            onError: (error) => end(failure(error)),
            onComplete: () => end(COMPLETED),
          });
        } catch (cause) {
          violation('1.9', 'threw from subscribe', { cause });
        }
      },
      request(n) {
        unrequested = addDemand(unrequested, n);
        requestDemand();
      },
    };
  });
}
