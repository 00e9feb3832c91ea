// Compiled by types.test.ts, and never run.
import { Completable, Flowable, GroupedFlowable, Maybe, Single } from 'millrace';
import type { Disposable, Notification, Publisher, Subscriber, Timed } from 'millrace';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;

/** `the(value).is<T>()` compiles only if the value's type is exactly `T`. */
declare function the<A>(value: A): { is<B>(...unless: Same<A, B> extends true ? [] : [actual: A]): void };

declare const numbers: Flowable<number>;
declare const texts: Flowable<string>;
declare const mixed: Flowable<number | string>;
declare const single: Single<number>;
declare const maybe: Maybe<string>;
declare const done: Completable;
declare const publisher: Publisher<boolean>;
declare const subscriber: Subscriber<number>;
declare function isText(value: unknown): value is string;

// @ts-expect-error: the check itself can fail
the(numbers).is<Flowable<unknown>>();

// Sources
the(Flowable.just('a', 1)).is<Flowable<string | number>>();
the(Flowable.just<number | boolean>(1)).is<Flowable<number | boolean>>();
the(Flowable.from([1])).is<Flowable<number>>();
the(Flowable.from(new Map([['a', 1]]))).is<Flowable<[string, number]>>();
the(Flowable.from(Promise.resolve('a'))).is<Flowable<string>>();
the(Flowable.from(publisher)).is<Flowable<boolean>>();
the(Flowable.from(single)).is<Flowable<number>>();
the(Flowable.from(new ReadableStream<Uint8Array>())).is<Flowable<Uint8Array>>();
the(Flowable.defer(async () => 1)).is<Flowable<number>>();
the(Flowable.empty()).is<Flowable<never>>();
the(
  Flowable.using(
    async () => 'a',
    (text) => [text.length],
    String,
  ),
).is<Flowable<number>>();
the(Flowable.paginate(async (page: number = 1) => ({ items: ['a'], next: page + 1 }))).is<Flowable<string>>();
the(Single.fromCallable(async () => 1)).is<Single<number>>();
the(Maybe.fromCallable(() => new Map<string, number>().get('a'))).is<Maybe<number>>();

// Flattening
the(numbers.flatMap(() => texts)).is<Flowable<string>>();
the(numbers.flatMap((n) => [String(n)])).is<Flowable<string>>();
the(numbers.flatMap(async (n) => n > 0)).is<Flowable<boolean>>();
the(numbers.flatMap(() => maybe)).is<Flowable<string>>();
the(numbers.flatMap(() => done)).is<Flowable<never>>();
the(numbers.flatMap((n) => (n > 0 ? texts : Flowable.empty()))).is<Flowable<string>>();
the(numbers.flatMap((n) => (n > 0 ? Single.just('a') : []))).is<Flowable<string>>();
the(
  numbers.concatMap(function* (n) {
    yield [n];
  }),
).is<Flowable<number[]>>();
the(
  numbers.switchMap(async function* (n) {
    yield n > 0;
  }),
).is<Flowable<boolean>>();
the(numbers.mapAsync(async (n, { index, signal }) => [n, index, Number(signal.aborted)])).is<Flowable<number[]>>();
the(numbers.flatMapCompletable(async () => {})).is<Completable>();
the(single.flatMap(async () => 'a')).is<Single<string>>();
the(single.flatMapMaybe(() => maybe)).is<Maybe<string>>();
the(maybe.flatMap(() => single)).is<Maybe<number>>();
the(maybe.flatMapPublisher(() => numbers)).is<Flowable<number>>();

// Combining
the(Flowable.zip([numbers, texts])).is<Flowable<[number, string]>>();
the(Flowable.zip([numbers, maybe, [true]], (n, text, flag) => (flag ? text.repeat(n) : ''))).is<Flowable<string>>();
the(Flowable.zip({ n: numbers, text: Promise.resolve('a') })).is<Flowable<{ n: number; text: string }>>();
the(Flowable.zip([numbers].concat(numbers))).is<Flowable<number[]>>();
the(Flowable.combineLatest([numbers, texts], { delayError: true })).is<Flowable<[number, string]>>();
the(Single.zip([single, Promise.resolve('a')])).is<Single<[number, string]>>();
the(Maybe.zip({ single, maybe })).is<Maybe<{ single: number; maybe: string }>>();
the(numbers.zipWith(texts)).is<Flowable<[number, string]>>();
the(single.zipWith(maybe, (n, text) => n > text.length)).is<Single<boolean>>();
the(numbers.withLatestFrom(texts)).is<Flowable<[number, string]>>();
the(Flowable.merge([numbers, texts])).is<Flowable<number | string>>();
the(Flowable.concat([numbers, ['a'], done])).is<Flowable<number | string>>();
the(Flowable.amb([numbers, maybe])).is<Flowable<number | string>>();
the(Flowable.merge(numbers.window(2))).is<Flowable<number>>();
the(numbers.startWithItem('a')).is<Flowable<number | string>>();
the(numbers.groupBy(String)).is<Flowable<GroupedFlowable<string, number>>>();

// Guards
the(mixed.filter(isText)).is<Flowable<string>>();
the(mixed.filter((value) => typeof value === 'number')).is<Flowable<number>>();
the(mixed.filter((value) => value)).is<Flowable<number | string>>();
the(mixed.takeWhile(isText)).is<Flowable<string>>();
the(mixed.ofType(Date)).is<Flowable<Date>>();
the(mixed.firstOrError().filter(isText)).is<Maybe<string>>();
the(texts.mapNotNull((text) => text.match(/a/)?.index)).is<Flowable<number>>();

// Folds and conversions
the(numbers.reduce((a, b) => a + b)).is<Maybe<number>>();
the(numbers.reduce((text, n) => text + n, '')).is<Single<string>>();
the(numbers.scan((list: number[], n) => [...list, n], [])).is<Flowable<number[]>>();
the(numbers.first(undefined)).is<Single<number | undefined>>();
the(numbers.toMultimap(String)).is<Single<Map<string, number[]>>>();
the(texts.sum((text) => text.length)).is<Single<number>>();
the(numbers.materialize()).is<Flowable<Notification<number>>>();
the(numbers.materialize().dematerialize()).is<Flowable<number>>();
the(single.timestamp()).is<Single<Timed<number>>>();
the(single.repeat()).is<Flowable<number>>();
the(single.retry().delay(1).cache()).is<Single<number>>();
the(single.onErrorComplete()).is<Maybe<number>>();
the(single.timeout(1, { fallback: maybe })).is<Single<number | string>>();
the(maybe.switchIfEmpty(single)).is<Single<number | string>>();
the(maybe.switchIfEmpty(maybe)).is<Maybe<string>>();
the(done.repeat()).is<Completable>();
the(done.onErrorReturnItem(Number(1))).is<Maybe<number>>();
the(done.andThen(done)).is<Completable>();
the(done.andThen(single)).is<Single<number>>();
the(done.andThen(maybe)).is<Maybe<string>>();
the(done.andThen([1])).is<Flowable<number>>();
the(numbers.compose((stream) => stream.toList())).is<Flowable<number[]>>();
the(numbers.to((stream) => stream.count())).is<Single<number>>();
the(single.toPromise()).is<Promise<number>>();
the(maybe.toPromise()).is<Promise<string | undefined>>();
the(done.toPromise()).is<Promise<void>>();
the(numbers.subscribe((n) => n.toFixed())).is<Disposable>();
the(numbers.subscribe(subscriber)).is<void>();
the(await single).is<Single<number>>();
for await (const n of numbers) the(n).is<number>();

numbers satisfies Flowable<number | string>;
single satisfies Publisher<number>;

// @ts-expect-error: a function is not a stream
done.andThen(() => done);
// @ts-expect-error: a function is not a stream
numbers.onErrorResumeWith(() => numbers);
// @ts-expect-error: a function is not a stream
single.onErrorResumeWith(async () => 1);
// @ts-expect-error: a string is not a stream
Flowable.from('text');
// @ts-expect-error: a string is not a stream
numbers.flatMap((n) => String(n));
// @ts-expect-error: a number is not a stream
Flowable.merge([numbers, 1]);
// @ts-expect-error: only numbers add up
texts.sum();
// @ts-expect-error: only notifications can be dematerialized
numbers.dematerialize();
// @ts-expect-error: there is no such option
numbers.flatMap(() => texts, { maxConcurrency: 2 });
// @ts-expect-error: the second item is a string
Flowable.zip([numbers, texts], (a: number, b: number) => a + b);
// @ts-expect-error: the items may be strings
mixed satisfies Flowable<number>;
// @ts-expect-error: a Maybe may be empty
maybe satisfies Single<string>;

// A callback that returns one of two stream types.
the(numbers.flatMap((n) => (n > 0 ? numbers : texts))).is<Flowable<number | string>>();
the(numbers.flatMap((n) => (n > 0 ? Flowable.just(n) : Single.just('none')), { concurrency: 2 })).is<
  Flowable<number | string>
>();
the(numbers.concatMap((n, at) => (n > at ? [n] : maybe))).is<Flowable<number | string>>();
the(numbers.concatMapEager((n) => (n > 0 ? single : Promise.resolve('none')))).is<Flowable<number | string>>();
the(numbers.switchMap((n) => (n > 0 ? publisher : texts))).is<Flowable<boolean | string>>();
the(numbers.exhaustMap((n) => (n > 0 ? numbers : n < 0 ? texts : done))).is<Flowable<number | string>>();
the(single.flatMap((n) => (n > 0 ? single : Single.just('none')))).is<Single<number | string>>();
the(single.flatMapPublisher((n) => (n > 0 ? numbers : texts))).is<Flowable<number | string>>();
the(maybe.flatMap((text) => (text ? single : maybe))).is<Maybe<number | string>>();
the(Flowable.defer(() => (isText(1) ? numbers : texts))).is<Flowable<number | string>>();
the(Maybe.defer(() => (isText(1) ? single : maybe))).is<Maybe<number | string>>();
the(numbers.onErrorResumeNext((error) => (error ? publisher : texts))).is<Flowable<number | boolean | string>>();
the(numbers.flatMap<number | string>((n) => (n > 0 ? numbers : texts))).is<Flowable<number | string>>();
the(numbers.flatMap<string[]>(() => [['a']])).is<Flowable<string[]>>();

the(texts.buffer(9, { weigh: (text) => text.length, maxWeight: 9 })).is<Flowable<string[]>>();
the(single.retry(3, { backoff: (_error, attempt) => 10 * attempt })).is<Single<number>>();
the(
  texts
    .indexed()
    .reduceByWindow(
      { timeOf: (at) => at, gap: 1 },
      (seen, at) => seen.add(at),
      () => new Set<number>(),
    )
    .seconds(),
).is<Flowable<Set<number>>>();
