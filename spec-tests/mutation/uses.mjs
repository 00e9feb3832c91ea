// The ways in which a use of an operator is put to the kit: a function on a Flowable, and the kit's options.
import { Flowable } from 'millrace';

export const PERIOD = 100;
export const LOSES = { drainsBeforeError: false };
export const READS_ALL = { ...LOSES, maxReadAhead: Infinity };

export function raise(error = new Error('raised')) {
  throw error;
}

export const use = (apply, model, traits) => [apply, { model, drainsBeforeError: true, ...traits }];

export const timed = (apply, timedModel, traits) => [apply, { virtualTime: true, timedModel, ...traits }];

/** The operator on the whole input as an array, for which it may have a short cut. */
export const onArray = (apply, model) =>
  use((s) => s.toList().flatMapPublisher((items) => apply(Flowable.from(items))), model, READS_ALL);

/** Turns an error that is not the kit's into an item, so that a model can state it. */
export const caught = (stream, toItem) =>
  stream.toFlowable().onErrorReturn((error) => (error.name === 'TestError' ? raise(error) : toItem(error)));

/** A use, on a fixed input, that must fail with a message that starts with `words`. */
export const says = (words, apply) =>
  use(
    (s) =>
      s
        .ignoreElements()
        .andThen(
          caught(apply(Flowable.just(1, 2)).toFlowable().ignoreElements(), ({ message }) =>
            message.slice(0, words.length),
          ),
        ),
    () => [words],
    { ...READS_ALL, runs: 1 },
  );

/** A stage's name shows in the error of a timeout that follows it. */
export const named = (name, apply) =>
  says(`timeout: ${name} `, () => apply(Flowable.never()).timeout(() => [0], { first: [0] }));

/** Gives one item at the end: the `count` of a tally that `apply` keeps. */
const tallied = (apply) => (s) =>
  Flowable.defer(() => {
    const tally = { count: 0 };
    return apply(s, tally)
      .ignoreElements()
      .onErrorComplete()
      .andThen(Flowable.fromCallable(() => tally.count));
  });

/** Every item that goes in must be passed on or discarded, when the operator is left after `wanted` items. */
export const accounted = (apply, wanted = 2) =>
  use(
    tallied((s, tally) => {
      const counted = (stream) => stream.doOnDiscard(() => tally.count++).doOnNext(() => tally.count++);
      return apply(counted(s), counted)
        .takeUntil((_, at) => at + 1 === wanted)
        .doOnDiscard(() => tally.count--)
        .doOnNext((item) => (tally.count -= [item].flat().length));
    }),
    () => [0],
    { ...READS_ALL, errorModel: () => [0] },
  );

/** A callback that follows each item must not be called for the one at which the subscriber leaves. */
export const silentAfterCancel = (apply) =>
  use(
    tallied((s, tally) => apply(s, () => void tally.count++).take(1)),
    () => [0],
    { ...READS_ALL, errorModel: () => [0] },
  );
