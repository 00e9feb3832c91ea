import { UNPACK } from '../../fusion/pair-kinds.js';
import { fuseIntoPairs, isPacked, type Pairs } from '../../fusion/pairs.js';
import { STAGE, type Staged } from '../../kit/boundary.js';
import { trust } from '../../kit/foreign.js';
import { checkSubscriber, subscribeWrapped } from '../../kit/source.js';
import { refuse } from '../../protocol/checks.js';
import { nullItem } from '../../protocol/errors.js';
import type { BiPublisher, BiSubscriber, Subscriber } from '../../protocol/interfaces.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { peek } from '../transforming/stages.js';
import { unzip } from './stages.js';

/** Anything that can stand where a stream of pairs is expected: a `BiFlowable`, a `Map`, or any stream of tuples. */
export type BiFlowableInput<A, B> = FlowableInput<readonly [A, B]>;

/** A tuple, of which neither value may be `null` (2.13). */
export function pair<A, B>(name: string, first: A, second: B): [A, B] {
  if (first === null || second === null) throw nullItem(name);
  return [first, second];
}

/** Checks each tuple, and copies its values, so that the input may reuse it. */
export function toPairs<A, B>(name: string, input: BiFlowableInput<A, B>): Pairs<A, B> {
  const source = toSource(name, input);
  if (isPacked(source)) return source as Pairs<A, B>;
  const checked = peek(name, source, (tuple, index) => {
    if (!Array.isArray(tuple)) refuse(name, `item ${index}`, 'a [first, second] tuple', tuple);
    if (tuple.length !== 2) refuse(name, `the length of item ${index}`, '2', tuple.length);
    if (tuple[0] === null || tuple[1] === null) throw nullItem(name);
  });
  return fuseIntoPairs(checked, { name, kind: UNPACK });
}

/** A subscriber that hands every signal but `onNext` to `target`. */
function relay<Next>(target: Omit<Subscriber<never>, 'onNext'>, onNext: Next): typeof target & { onNext: Next } {
  return {
    ...{ [STAGE]: (target as Staged)[STAGE] },
    onSubscribe: (subscription) => target.onSubscribe(subscription),
    onNext,
    onError: (error) => target.onError(error),
    onComplete: () => target.onComplete(),
  };
}

/** An outside publisher of pairs, behind checks of the rules. */
export function trustPairs<A, B>(name: string, publisher: BiPublisher<A, B>): Pairs<A, B> {
  if (typeof publisher?.subscribe !== 'function') refuse(name, 'the source', 'a BiPublisher', publisher);
  const subscribe = (subscriber: Subscriber<[A, B]>): void =>
    publisher.subscribe(
      relay(subscriber, (first: A, second: B) =>
        subscriber.onNext((first === null || second === null ? null : [first, second]) as [A, B]),
      ),
    );
  return toPairs(name, trust(name, { subscribe }));
}

/** Subscribes an outside subscriber of pairs, which may be a wrapper around `downstream`. */
export function subscribePairs<A, B>(
  pairs: Pairs<A, B>,
  subscriber: BiSubscriber<A, B>,
  downstream: object = subscriber,
): void {
  checkSubscriber(subscriber);
  const [firsts, seconds] = unzip(pairs);
  subscribeWrapped(
    firsts,
    relay(subscriber, (first: A) => subscriber.onNext(first, seconds.shift())),
    downstream,
  );
}
