import * as most from '@most/core';
import { asap, newDefaultScheduler } from '@most/scheduler';

const scheduler = newDefaultScheduler();

function emitAll(time, array, sink) {
  for (let at = 0; at < array.length; at++) sink.event(time, array[at]);
  sink.end(time);
}

// It has no source for arrays; this is a task that emits one in a loop.
export const from = (array) => most.newStream((sink, clock) => asap(most.propagateTask(emitAll, array, sink), clock));
export const just = (item) => most.now(item);
export const map = (stream, fn) => most.map(fn, stream);
export const filter = (stream, fn) => most.filter(fn, stream);
export const tap = (stream, fn) => most.tap(fn, stream);
export const scan = (stream, fn, seed) => most.scan(fn, seed, stream);
export const skip = (stream, count) => most.skip(count, stream);
export const take = (stream, count) => most.take(count, stream);
export const takeWhile = (stream, fn) => most.takeWhile(fn, stream);
export const distinctUntilChanged = (stream) => most.skipRepeats(stream);
export const flatMap = (stream, fn) => most.chain(fn, stream);
export const concatMap = (stream, fn) => most.concatMap(fn, stream);
export const merge = (...streams) => most.mergeArray(streams);
export const zip = (a, b, fn) => most.zip(fn, a, b);
export const combineLatest = (a, b, fn) => most.combine(fn, a, b);
export const each = (stream, fn) => most.runEffects(most.tap(fn, stream), scheduler);

export function reduce(stream, fn, seed) {
  return new Promise((resolve, reject) => {
    let result = seed;
    const sink = {
      event: (_time, item) => (result = fn(result, item)),
      end: () => resolve(result),
      error: (_time, error) => reject(error),
    };
    most.run(sink, scheduler, stream);
  });
}

export function shareTo(stream, consumers) {
  const shared = most.multicast(stream);
  return Promise.all(consumers.map((consume) => consume(shared)));
}
