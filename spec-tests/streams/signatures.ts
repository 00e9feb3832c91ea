import { BiFlowable, Flowable, Schedulers } from 'millrace';

// What each method takes, and what is wrong for each kind of argument.

const fn = () => [];
const NOT_NUMBERS = [null, NaN, '1', fn, {}];
const NOT_STREAMS = [null, 1, 'text', {}];

/** Marks an argument that may be `undefined`, and cannot be told from a missing one. */
export const MISSING = 'missing';

export const KINDS = {
  fn: { good: fn, bad: [null, 1, 'text', {}, []] },
  stream: { good: Flowable.empty(), bad: [...NOT_STREAMS, fn] },
  streams: { good: [[1]], bad: [null, 1, 'text', fn, ...[...NOT_STREAMS, fn, undefined].map((bad) => [bad])] },
  pairs: { good: BiFlowable.empty(), bad: [...NOT_STREAMS, fn] },
  count: { good: 1, bad: [...NOT_NUMBERS, -1, 1.5] },
  index: { good: 1, bad: [...NOT_NUMBERS, -1, 1.5, Infinity] },
  size: { good: 1, bad: [...NOT_NUMBERS, -1, 0, 1.5, Infinity] },
  limit: { good: 1, bad: [...NOT_NUMBERS, -1, 0, 1.5] },
  number: { good: 1, bad: [...NOT_NUMBERS, Infinity] },
  duration: { good: 1, bad: [...NOT_NUMBERS, -1, Infinity] },
  period: { good: 1, bad: [...NOT_NUMBERS, -1, 0, Infinity] },
  wait: { good: 1, bad: [null, NaN, '1', {}, -1, Infinity] },
  moment: { good: 1, bad: [...NOT_NUMBERS, -1, Infinity] },
  end: { good: fn, bad: NOT_STREAMS },
  flag: { good: true, bad: [null, 1, 'true'] },
  text: { good: 'text', bad: [null, 1, fn] },
  item: { good: 1, bad: [null], mayBeUndefined: true },
  value: { good: 1, bad: [null], mayBeUndefined: MISSING },
  error: { good: new Error(), bad: [null] },
  schema: { good: { '~standard': { version: 1, validate: fn } }, bad: [null, 1, fn, {}] },
  target: { good: new EventTarget(), bad: NOT_STREAMS },
  scheduler: { good: Schedulers.microtask, bad: [null, 1, fn, {}] },
  windows: {
    good: { timeOf: fn, size: 2 },
    bad: [
      null,
      1,
      {},
      { size: 2 },
      ...[
        {},
        { size: 0 },
        { gap: -1 },
        { size: 2, gap: 2 },
        { gap: 2, slide: 1 },
        { size: 2, slide: 3 },
        { size: 2, lateness: -1 },
        { size: 2, onLate: 1 },
        { size: 2, unknown: 1 },
      ].map((bad) => ({ timeOf: fn, ...bad })),
    ],
  },
  options: { good: {}, bad: [null, 1, 'text', [], Schedulers.microtask, { unknown: 1 }] },
};

/** Gives each of the names in a key the value. */
const spread = (entries) =>
  Object.fromEntries(entries.flatMap(([value, names]) => names.split(/\s+/).map((name) => [name, value])));

export const BAD_OPTIONS = spread([
  [KINDS.fn.bad, 'onDrop when equals logger onConnect compare rejects weigh'],
  [KINDS.flag.bad, 'delayError ordered emitLast capture passive'],
  [KINDS.limit.bad, 'concurrency prefetch maxSize maxGroups rate'],
  [KINDS.count.bad, 'capacity size'],
  [KINDS.size.bad, 'skip'],
  [KINDS.number.bad, 'step'],
  [KINDS.duration.bad, 'initialDelay maxBackoff gracePeriod'],
  [KINDS.period.bad, 'every maxIdle period'],
  [KINDS.wait.bad, 'backoff'],
  [[...NOT_NUMBERS, -1, 0], 'maxWeight'],
  [[...NOT_NUMBERS, -1], 'maxAge grace'],
  [[...NOT_NUMBERS, 0.5], 'factor'],
  [[...NOT_NUMBERS, -1, 2], 'jitter'],
  [KINDS.moment.bad, 'first'],
  [KINDS.stream.bad, 'fallback'],
  [KINDS.scheduler.bad, 'scheduler signal'],
  [[null, 1, 'text'], 'countFrom overflow type'],
]);

/** By a method's name (with a dot if it is static), or by its full name. A bar parts overloads. */
export const SIGNATURES = spread([
  [
    '',
    `.empty .never .complete hide cache toFlowable toMaybe materialize dematerialize count toList isEmpty indexed
    firstElement firstOrError lastElement lastOrError singleElement singleOrError ignoreElement ignoreElements
    publishLast Maybe#toSingle flip firsts seconds countByKey BiFlowable#toMap AsyncProcessor SingleSubject
    MaybeSubject CompletableSubject`,
  ],
  [
    'fn',
    `.defer .fromCallable .fromAction .create .paginate to compose lift map takeWhile all any minBy maxBy reduce
    doOnSubscribe doOnCancel doOnError doOnEach doOnTerminate doAfterTerminate doFinally doOnNext doAfterNext
    doOnComplete doOnRequest doOnSuccess doAfterSuccess repeatUntil repeatWhen retryWhen toSingle flatMap
    flatMapMaybe flatMapSingle flatMapPublisher flatMapCompletable flattenAsFlowable map1 map2 biMap doOnNext1
    doOnNext2 doOnDiscard liftToFlowable scan1 scan2 reduce1 reduce2 reduceByKey bufferByKey`,
  ],
  ['fn?', 'sum average min max sorted toSortedList'],
  ['fn fn', 'tryMap scanWith reduceWith collect reduceByKeyWith'],
  ['fn fn?', 'toMap toMultimap sortedBy onBackpressureReduce'],
  ['fn fn fn', '.using'],
  ['fn fn fn?', '.generate'],
  ['fn value?', 'scan'],
  [
    'fn options',
    `Flowable.create Flowable#flatMap Flowable#flatMapCompletable concatMap concatMapEager switchMap exhaustMap mapAsync
    concatMapCompletable switchMapCompletable filter ofType mapNotNull skipWhile groupBy meter inspect forEach
    onErrorResumeNext onErrorReturn filter1 filter2 mapAsync1 mapAsync2`,
  ],
  ['fn? options', 'distinct distinctUntilChanged'],
  [
    'options',
    `onErrorComplete timestamp timeInterval onBackpressureBuffer onBackpressureDrop onBackpressureLatest share
    toPromise toAsyncIterable connect PublishProcessor ReplayProcessor MulticastProcessor UnicastProcessor
    PublishRelay ReplayRelay`,
  ],
  ['options | fn? options', 'publish replay'],
  ['value? options', 'BehaviorProcessor BehaviorRelay'],
  ['stream', '.from ambWith andThen concatWith startWith mergeWith switchIfEmpty takeUntil bufferWhen windowWhen'],
  ['stream options', 'Flowable.from onErrorResumeWith skipUntil'],
  ['stream fn', 'bufferToggle windowToggle BiFlowable.generate .lift'],
  ['stream fn options', '.sparseProduct'],
  ['stream options | stream fn? options', 'zipWith'],
  ['stream fn? options', 'withLatestFrom'],
  ['stream fn fn fn', 'join groupJoin'],
  ['stream item', '.attach'],
  ['stream stream', '.product'],
  ['stream stream options', '.sequenceEqual BiFlowable.zip BiFlowable.combineLatest'],
  ['pairs', '.fromBiPublisher'],
  ['windows fn', 'reduceByWindow'],
  ['pairs options', 'mergeJoin'],
  ['end', 'Flowable#takeUntil'],
  ['streams', '.amb'],
  ['streams fn? options', '.mergeSorted'],
  ['streams options', '.concat .merge .concatEager .switchOnNext'],
  ['streams options | streams fn? options', '.zip .combineLatest'],
  ['item', '.just first last single contains startWithItem defaultIfEmpty toSingleDefault'],
  ['item options', 'onErrorReturnItem'],
  ['value', 'Flowable.just'],
  ['value fn', '.iterate'],
  ['error', '.error'],
  ['target text options', '.fromEvent'],
  ['schema options', 'validate'],
  ['text', 'label'],
  ['text options', 'log'],
  ['scheduler', 'subscribeOn unsubscribeOn'],
  ['scheduler options', 'observeOn'],
  ['number count? options', '.range'],
  ['count', 'take'],
  ['count?', 'repeat test'],
  ['count options', 'skip takeLast skipLast'],
  ['count? options', 'retry'],
  ['index', 'elementAt elementAtOrError'],
  ['index? options', 'autoConnect'],
  ['size', 'rebatchRequests'],
  ['size options', 'buffer window'],
  ['size? options', 'refCount'],
  ['size period options', 'rateLimit'],
  ['duration options', '.timer .interval throttleFirst throttleLatest takeFor skipFor takeLastFor skipLastFor'],
  ['period options', 'bufferTime windowTime throttleLast sample'],
  ['wait options', 'delay timeout debounce'],
  ['moment options', 'delaySubscription'],
]);
