import { FLOWABLE_OPERATORS } from './flowable-operators.js';
import { FLOWABLE_SOURCES } from './flowable-sources.js';
import { CONNECTABLE_OPERATORS, HOT_TYPES } from './hot.js';
import { PAIR_OPERATORS, PAIR_SOURCES } from './pairs.js';
import * as results from './results.js';

const SECTIONS = {
  'Flowable.': FLOWABLE_SOURCES,
  'Flowable#': FLOWABLE_OPERATORS,
  'Single.': results.SINGLE_SOURCES,
  'Single#': results.SINGLE_OPERATORS,
  'Maybe.': results.MAYBE_SOURCES,
  'Maybe#': results.MAYBE_OPERATORS,
  'Completable.': results.COMPLETABLE_SOURCES,
  'Completable#': results.COMPLETABLE_OPERATORS,
  'BiFlowable.': PAIR_SOURCES,
  'BiFlowable#': PAIR_OPERATORS,
  'ConnectableFlowable#': CONNECTABLE_OPERATORS,
  'new ': HOT_TYPES,
};

/** An entry for every method that returns a stream, as `new Type`, `Type.static` or `Type#instance`. */
export const TABLE = new Map(
  Object.entries(SECTIONS).flatMap(([prefix, section]) =>
    Object.entries(section).map(([name, entry]) => [prefix + name, entry]),
  ),
);

const CONSUMES = 'consumes the stream, and returns none';
const FEEDS = 'feeds a hot stream, whose constructor has the entry';
const WRAPS = 'only wraps what a method with an entry has made';
const ABSTRACT = 'is abstract';

/** Why a method has no entry: by its full name, or by its name alone for all types. */
export const REASONS = {
  subscribe: CONSUMES,
  test: CONSUMES,
  forEach: CONSUMES,
  toPromise: CONSUMES,
  toAsyncIterable: CONSUMES,
  toReadableStream: CONSUMES,
  '@@observable': CONSUMES,
  to: 'returns whatever its callback does',
  connect: 'returns a Disposable',
  reset: 'returns nothing',
  onSubscribe: FEEDS,
  onNext: FEEDS,
  onSuccess: FEEDS,
  onError: FEEDS,
  onComplete: FEEDS,
  offer: FEEDS,
  accept: FEEDS,
  'new Flowable': WRAPS,
  'new Single': WRAPS,
  'new Maybe': WRAPS,
  'new Completable': WRAPS,
  'new BiFlowable': WRAPS,
  'new GroupedFlowable': WRAPS,
  'new ConnectableFlowable': WRAPS,
  'new FlowableProcessor': ABSTRACT,
  'new Relay': ABSTRACT,
};
