import { COMPLETED } from '../../kit/ending.js';
import type { Source } from '../../kit/source.js';
import { Completable } from '../completable.js';
import { Maybe } from '../maybe.js';
import { Single } from '../single.js';
import { endingOnHub, nonNull, replayHub, type EndState } from './state.js';

// The first outcome stands: a later success or completion is ignored, and a later error goes to the hook.

const HotSingle = endingOnHub(Single) as new <T>(hub: Source<T>) => Single<T> & EndState<T>;
const HotMaybe = endingOnHub(Maybe) as new <T>(hub: Source<T>) => Maybe<T> & EndState<T>;
const HotCompletable = endingOnHub(Completable) as new (hub: Source<never>) => Completable & EndState<never>;

/**
 * A `Single` that is settled by hand, for present and later subscribers alike.
 * @example new SingleSubject<number>().onSuccess(1);
 * @remarks Holds its item.
 */
export class SingleSubject<T> extends HotSingle<T> {
  constructor() {
    super(replayHub('SingleSubject'));
  }

  onSuccess(item: T): void {
    this.hub.end(COMPLETED, [nonNull(this.hub, item)]);
  }
}

/**
 * A `Maybe` that is settled by hand, for present and later subscribers alike.
 * @example new MaybeSubject<number>().onComplete();
 * @remarks Holds its item.
 */
export class MaybeSubject<T> extends HotMaybe<T> {
  constructor() {
    super(replayHub('MaybeSubject'));
  }

  onSuccess(item: T): void {
    this.hub.end(COMPLETED, [nonNull(this.hub, item)]);
  }

  onComplete(): void {
    this.hub.complete();
  }
}

/**
 * A `Completable` that is settled by hand, for present and later subscribers alike.
 * @example new CompletableSubject().onComplete();
 * @remarks Holds nothing.
 */
export class CompletableSubject extends HotCompletable {
  constructor() {
    super(replayHub('CompletableSubject'));
  }

  onComplete(): void {
    this.hub.complete();
  }
}
