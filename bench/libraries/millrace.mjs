import { Flowable, Single } from 'millrace';

export const from = (array) => Flowable.from(array);
export const just = (item) => Flowable.just(item);
export const map = (stream, fn) => stream.map(fn);
export const filter = (stream, fn) => stream.filter(fn);
export const tap = (stream, fn) => stream.doOnNext(fn);
export const scan = (stream, fn, seed) => stream.scan(fn, seed);
export const skip = (stream, count) => stream.skip(count);
export const take = (stream, count) => stream.take(count);
export const takeWhile = (stream, fn) => stream.takeWhile(fn);
export const distinctUntilChanged = (stream) => stream.distinctUntilChanged();
export const flatMap = (stream, fn) => stream.flatMap(fn);
export const concatMap = (stream, fn) => stream.concatMap(fn);
export const switchMap = (stream, fn) => stream.switchMap(fn);
export const merge = (...streams) => Flowable.merge(streams);
export const zip = (a, b, fn) => Flowable.zip([a, b], fn);
export const combineLatest = (a, b, fn) => Flowable.combineLatest([a, b], fn);
export const buffer = (stream, size) => stream.buffer(size);
export const countGroups = (stream, keyOf) => stream.groupBy(keyOf).flatMap((group) => group.count());
export const mapAsync = (stream, fn, concurrency) => stream.mapAsync(fn, { concurrency });
export const reduce = (stream, fn, seed) => stream.reduce(fn, seed).toPromise();
export const each = (stream, fn) =>
  new Promise((onComplete, onError) => stream.subscribe({ onNext: fn, onError, onComplete }));

export function shareTo(stream, consumers) {
  const shared = stream.publish().refCount(consumers.length);
  return Promise.all(consumers.map((consume) => consume(shared)));
}

export function reduceNow(stream, fn, seed) {
  let result;
  stream.reduce(fn, seed).subscribe((value) => (result = value));
  return result;
}

export function threeSteps(item, first, second, third) {
  let result;
  Single.just(item)
    .map(first)
    .flatMap((value) => Single.just(second(value)))
    .map(third)
    .subscribe((value) => (result = value));
  return result;
}
