import { Completable, Flowable, Single } from 'millrace';
import { verifyOperator, verifyProcessor, verifyPublisher } from 'millrace/tck';
import { TestScheduler } from 'millrace/testing';

// The kinds of entry in the table. An entry is a function from the kit's common options to its reports.

export const clock = new TestScheduler();

/** A time that the clock never reaches. */
export const AGES = 1e12;

export class Failure extends Error {
  name = 'Failure';
}

export const failed = () => Flowable.error(new Failure());

/** The longest stream that the kit asks for, apart from those that stand for an endless one. */
const LONG_ENOUGH = 1020;

/** A source: `create(n)` has `n` items. */
export const source =
  (create, { fail, ...lengths } = {}) =>
  async (options) => {
    // The table itself pushes the items of one that never completes, so a huge one would test only the table.
    const limit = lengths.completes === false ? { maxElements: LONG_ENOUGH } : {};
    return [
      await verifyPublisher({ ...options, ...limit, ...lengths, createPublisher: create, createFailedPublisher: fail }),
    ];
  };

export const exactly = (length) => ({ minElements: length, maxElements: length });

/** `verifyOperator` feeds numbers below 10. Publishers are fed from 10 up, so that a model can tell the two apart. */
const numbers = (length) => Array.from({ length }, (_, at) => 10 + at);

/** Asks the model which lengths an operator can give, and how much input each takes. */
function lengthsOf(model) {
  function output(input) {
    try {
      return model(numbers(input)).length;
    } catch {
      return NaN;
    }
  }
  const short = Array.from({ length: 12 }, (_, input) => output(input));
  const possible = short.filter((length) => length >= 0);
  function inputFor(length) {
    if (short.includes(length)) return short.indexOf(length);
    let [low, high] = [0, 4 * length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (output(middle) >= length) high = middle;
      else low = middle + 1;
    }
    return low;
  }
  // `verifyOperator` has the endless upstream, which the model would take too long to find the input for.
  const maxElements = output(100) > output(50) ? LONG_ENOUGH : Math.max(...possible);
  return { inputFor, minElements: Math.min(...possible), maxElements };
}

/**
 * An operator on a Flowable, with its model on arrays; by default it changes nothing. `ahead` is its bound on
 * read-ahead, and `loses` says that an error may overtake items. Other traits go to `verifyOperator`.
 */
export const operator = (apply, model = (items) => items, traits = {}) =>
  all(asSource(apply, model, traits), asOperator(apply, model, traits));

const asSource = (apply, model, traits) => (options) => {
  const { inputFor, ...lengths } = lengthsOf(model);
  const fail = traits.errorModel ? undefined : () => apply(failed());
  return source((n) => apply(Flowable.range(10, inputFor(n))), { ...lengths, fail })(options);
};

const NO_COLLECTION = { required_spec313_mustHoldNoItemAfterCancel: 'Left to npm run tck.' };

/** The half of `operator` that compares with the model, for a variant that cannot give every length. */
export const asOperator =
  (apply, model, { ahead = 0, loses = false, ...traits } = {}) =>
  async (options) => {
    const skip = process.env.npm_lifecycle_event === 'tck' ? {} : NO_COLLECTION;
    const checks = { ...options, skip, model, maxReadAhead: ahead, drainsBeforeError: !loses, ...traits };
    return [await verifyOperator((input) => apply(Flowable.from(input)), checks)];
  };

export const processor = (createProcessor, traits) => async (options) => [
  await verifyProcessor({ ...options, createProcessor, ...traits }),
];

/** An operator that requests without bound, and gives its result at the end. */
export const fold = (apply, model, traits) => operator(apply, model, { ahead: Infinity, loses: true, ...traits });

/** Makes the kind of entry for a type that `convert` makes of a Flowable, keeping the items that `keep` does. */
const operatorOn =
  (convert, keep) =>
  (apply, model = (items) => items, { errorModel, ...traits } = {}) =>
    fold(
      (input) => apply(convert(input)),
      (items) => model(keep(items)),
      { ...traits, ahead: Infinity, loses: true, errorModel: errorModel && ((_, error) => errorModel([], error)) },
    );

export const onSingle = operatorOn(
  (input) => input.last(1),
  (items) => [items.at(-1) ?? 1],
);
export const onMaybe = operatorOn(
  (input) => input.lastElement(),
  (items) => items.slice(-1),
);
export const onCompletable = operatorOn(
  (input) => input.ignoreElements(),
  () => [],
);

/** `n` items that come 10 ms apart, and only while the subscriber of `apply`'s result is waiting for one. */
const paced = (apply, n) =>
  Flowable.defer(() => {
    let credit = 0;
    let waiting;
    function serve() {
      if (credit === 0 || waiting === undefined) return;
      const emitter = waiting;
      waiting = undefined;
      credit--;
      emitter.onSuccess(0);
    }
    const turn = Single.create((emitter) => ((waiting = emitter), serve())).delay(10);
    const input = turn.repeat(n).concatWith(Completable.timer(10));
    return apply(input).doOnRequest((more) => ((credit += more), serve()));
  });

/** An operator that drops items by time or for lack of demand, and so has no model. It is paced to drop none. */
export const lossy = (apply) =>
  all(
    source((n) => paced(apply, n), { fail: () => apply(failed()) }),
    asOperator(apply, undefined, { ahead: Infinity, loses: true }),
  );

/** Several entries for one method. */
export const all =
  (...entries) =>
  async (options) => {
    const reports = [];
    for (const entry of entries) reports.push(...(await entry(options)));
    return reports;
  };
