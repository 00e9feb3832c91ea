import { Sequence } from '../kit/sequence.js';
import type { Source } from '../kit/source.js';
import type { Combiner } from '../operators/combining/zip.js';
import { JOIN_OPTIONS, MERGE_OPTIONS, type JoinOptions, type MergeOptions } from '../operators/flattening/options.js';
import type { Deadlines } from '../operators/timing/timeout.js';
import * as check from '../protocol/checks.js';
import { isPlainObject } from '../protocol/kind.js';
import { TIME_OPTIONS, type TimeOptions } from '../schedulers/default.js';
import { timer } from '../sources/clock.js';
import { toSource, toSources, type FlowableInput, type ItemOf } from '../sources/input.js';
import { NEVER } from '../sources/simple.js';

// Argument shapes that several methods and types have in common.

export const identity = <T>(value: T): T => value;

/** Several streams: as an array, or by name. */
export type Inputs = readonly FlowableInput<unknown>[] | [] | Readonly<Record<string, FlowableInput<unknown>>>;

/** One item of each of the streams, in the same shape. */
export type ItemsOf<S> = { -readonly [Key in keyof S]: ItemOf<S[Key]> };

/** A function of one item from each of an array of streams. */
export type CombinerOf<S extends readonly unknown[], R> = (...items: ItemsOf<S>) => R;

type Join = (
  name: string,
  sources: Source<unknown>[],
  combine: Combiner<unknown>,
  options: JoinOptions,
) => Source<unknown>;

/** Applies `zip` or `combineLatest` to `(streams, combine?, options?)`. */
export function joined(
  name: string,
  join: Join,
  inputs: Inputs,
  second?: unknown,
  third?: JoinOptions,
): Source<unknown> {
  const combines = typeof second === 'function' || third !== undefined;
  const options = check.options(name, combines ? third : (second as JoinOptions), JOIN_OPTIONS);
  const combine = combines ? check.optionalCallback(name, second as Combiner<unknown> | undefined) : undefined;
  if (!isPlainObject(inputs) || combine !== undefined) {
    return join(name, toSources(name, inputs as FlowableInput<unknown>[]), combine ?? Array.of, options);
  }
  const keys = Object.keys(inputs);
  const toRecord: Combiner<unknown> = (...items) => Object.fromEntries(keys.map((key, at) => [key, items[at]]));
  return join(name, toSources(name, Object.values(inputs)), toRecord, options);
}

/** An array of streams, checked now, or a stream of streams. */
export function streamOfStreams<T>(name: string, inputs: FlowableInput<unknown>): Source<FlowableInput<T>> {
  if (Array.isArray(inputs)) return new Sequence(name, toSources<T>(name, inputs));
  return toSource(name, inputs as FlowableInput<FlowableInput<T>>);
}

/** The options for running `inputs` together: an array's streams are all run, unless told otherwise. */
export function mergeOptions(name: string, inputs: unknown, options: MergeOptions | undefined): MergeOptions {
  const checked = check.options(name, options, MERGE_OPTIONS);

  return Array.isArray(inputs)
    ? { ...checked, concurrency: checked.concurrency ?? Math.max(1, inputs.length) }
    : checked;
}

/** A stream that signals after a number of milliseconds. */
export function after(name: string, ms: number, options: TimeOptions | undefined): Source<number> {
  return timer(check.duration(name, ms), check.options(name, options, TIME_OPTIONS));
}

/** A moment, given as milliseconds from the subscription or as the first signal of a stream. */
export type Moment = number | FlowableInput<unknown>;

export function moment(name: string, when: Moment, { scheduler }: TimeOptions): Source<unknown> {
  return typeof when === 'number' ? after(name, when, { scheduler }) : toSource(name, when);
}

/** A wait after an item: milliseconds, or a function that gives a stream whose first signal ends the wait. */
export type Wait<T> = number | ((item: T) => FlowableInput<unknown>);

export function waitFor<T>(name: string, wait: Wait<T>, { scheduler }: TimeOptions): (item: T) => Source<unknown> {
  if (typeof wait === 'function') return (item) => toSource(name, wait(item));
  const fixed = after(name, wait, { scheduler });
  return () => fixed;
}

export interface TimeoutOptions<R> extends TimeOptions {
  /** The stream to go on with, in place of failing. */
  fallback?: FlowableInput<R>;
  /** The limit for the first signal. Default: the same number of milliseconds, or none if the limit is a function. */
  first?: Moment;
}

/** The deadlines and the fallback for `timeout(limit, options)`. */
export function timeoutArguments<T, R>(
  limit: Wait<T>,
  options?: TimeoutOptions<R>,
): [Deadlines<T>, Source<R> | undefined] {
  const checked = check.options('timeout', options, { ...TIME_OPTIONS, fallback: check.present, first: check.present });
  const { fallback, first = typeof limit === 'number' ? limit : NEVER } = checked;
  const described = typeof limit === 'number' && first === limit ? `for ${limit} ms` : 'in time';
  return [
    { after: waitFor('timeout', limit, checked), first: moment('timeout', first, checked), described },
    fallback === undefined ? undefined : toSource('timeout', fallback),
  ];
}

/** An item argument, which may be `undefined` but not missing or `null`. */
export function given<T>(name: string, args: readonly [T, ...unknown[]]): T {
  return args.length > 0 ? check.item(name, args[0]) : check.refuse(name, 'the item', 'given', undefined);
}
