import * as Rx from 'rxjs';

export const from = (array) => Rx.from(array);
export const just = (item) => Rx.of(item);
export const map = (stream, fn) => stream.pipe(Rx.map(fn));
export const filter = (stream, fn) => stream.pipe(Rx.filter(fn));
export const tap = (stream, fn) => stream.pipe(Rx.tap(fn));
export const scan = (stream, fn, seed) => stream.pipe(Rx.scan(fn, seed));
export const skip = (stream, count) => stream.pipe(Rx.skip(count));
export const take = (stream, count) => stream.pipe(Rx.take(count));
export const takeWhile = (stream, fn) => stream.pipe(Rx.takeWhile(fn));
export const distinctUntilChanged = (stream) => stream.pipe(Rx.distinctUntilChanged());
export const flatMap = (stream, fn) => stream.pipe(Rx.mergeMap(fn));
export const concatMap = (stream, fn) => stream.pipe(Rx.concatMap(fn));
export const switchMap = (stream, fn) => stream.pipe(Rx.switchMap(fn));
export const merge = (...streams) => Rx.merge(...streams);
export const zip = (a, b, fn) => Rx.zip([a, b], fn);
export const combineLatest = (a, b, fn) => Rx.combineLatest([a, b], fn);
export const buffer = (stream, size) => stream.pipe(Rx.bufferCount(size));
export const countGroups = (stream, keyOf) =>
  stream.pipe(
    Rx.groupBy(keyOf),
    Rx.mergeMap((group) => group.pipe(Rx.count())),
  );
export const mapAsync = (stream, fn, concurrency) => stream.pipe(Rx.mergeMap(fn, concurrency));
export const reduce = (stream, fn, seed) => Rx.lastValueFrom(stream.pipe(Rx.reduce(fn, seed)));
export const each = (stream, fn) => new Promise((complete, error) => stream.subscribe({ next: fn, error, complete }));

export function shareTo(stream, consumers) {
  const shared = Rx.connectable(stream);
  const results = consumers.map((consume) => consume(shared));
  shared.connect();
  return Promise.all(results);
}

export function reduceNow(stream, fn, seed) {
  let result;
  stream.pipe(Rx.reduce(fn, seed)).subscribe((value) => (result = value));
  return result;
}

export function threeSteps(item, first, second, third) {
  let result;
  Rx.of(item)
    .pipe(
      Rx.map(first),
      Rx.mergeMap((value) => Rx.of(second(value))),
      Rx.map(third),
    )
    .subscribe((value) => (result = value));
  return result;
}
