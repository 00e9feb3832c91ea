import type { Source } from '../kit/source.js';
import { Flowable } from './flowable/flowable.js';

/** The items that share a key, for one subscriber. */
export class GroupedFlowable<K, T> extends Flowable<T> {
  constructor(
    readonly key: K,
    source: Source<T>,
  ) {
    super(source);
  }
}
