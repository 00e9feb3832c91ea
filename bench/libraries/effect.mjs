import { Effect, Stream } from 'effect';

const UNBOUNDED = { concurrency: 'unbounded' };

export const from = (array) => Stream.fromArray(array);
export const just = (item) => Stream.succeed(item);
export const map = (stream, fn) => Stream.map(stream, fn);
export const filter = (stream, fn) => Stream.filter(stream, fn);
// Its own tap runs an Effect for each item, which a plain callback does not need.
export const tap = (stream, fn) => Stream.map(stream, (item) => (fn(item), item));
export const scan = (stream, fn, seed) => Stream.scan(stream, () => seed, fn);
export const skip = (stream, count) => Stream.drop(stream, count);
export const take = (stream, count) => Stream.take(stream, count);
export const takeWhile = (stream, fn) => Stream.takeWhile(stream, fn);
export const distinctUntilChanged = (stream) => Stream.changes(stream);
export const flatMap = (stream, fn) => Stream.flatMap(stream, fn, { concurrency: 128 });
export const concatMap = (stream, fn) => Stream.flatMap(stream, fn);
export const merge = (...streams) => Stream.mergeAll(streams, UNBOUNDED);
export const zip = (a, b, fn) => Stream.zipWith(a, b, fn);
export const combineLatest = (a, b, fn) => Stream.zipLatestWith(a, b, fn);
export const buffer = (stream, size) => Stream.grouped(stream, size);
export const mapAsync = (stream, fn, concurrency) =>
  Stream.mapEffect(stream, (item) => Effect.promise(() => fn(item)), { concurrency });
export const reduce = (stream, fn, seed) => Effect.runPromise(Stream.runFold(stream, () => seed, fn));
export const reduceNow = (stream, fn, seed) => Effect.runSync(Stream.runFold(stream, () => seed, fn));
export const each = (stream, fn) => reduce(stream, (_, item) => void fn(item), undefined);

export function countGroups(stream, keyOf) {
  return Stream.flatMap(
    Stream.groupByKey(stream, keyOf),
    ([, group]) => Stream.fromEffect(Stream.runCount(group)),
    UNBOUNDED,
  );
}
