import { errorTest, type ErrorMatcher } from '../../kit/error-matcher.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { temperatureOf, type Tempered } from '../../kit/temperature.js';
import type { Traits } from '../../kit/traits.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';

export interface CatchOptions {
  /** Handles only errors of this class, or those that pass this test. */
  when?: ErrorMatcher;
}

export const CATCH_OPTIONS = { when: check.callback };

/** `upcoming` tells how hot the fallback is. */
export function onErrorResume<T, R>(
  name: string,
  source: Source<T>,
  fallback: (error: unknown) => FlowableInput<R>,
  { when }: CatchOptions,
  upcoming?: Tempered,
): Source<T | R> {
  const handles = errorTest(when, name);
  return producer<T | R>(name, (out) => {
    const switcher = new Switcher(out);
    const traits: Traits = (out.traits = {
      endsWithInput: true,
      upcoming: upcoming && (() => temperatureOf(upcoming)),
    });
    function error(cause: unknown): void {
      traits.upcoming = undefined;
      if (handles(cause)) switcher.switchTo(toSource(name, fallback(cause)));
      else out.error(cause);
    }
    return { start: () => switcher.switchTo(source, { error }), request: switcher.request };
  });
}

export function switchIfEmpty<T, R>(name: string, source: Source<T>, fallback: Source<R>): Source<T | R> {
  return producer<T | R>(name, (out) => {
    const switcher = new Switcher(out);
    let empty = true;
    out.traits = { endsWithInput: true, upcoming: () => (empty ? temperatureOf(fallback) : 'cold') };
    function next(item: T | R): void {
      empty = false;
      out.push(item);
    }
    const complete = (): void => (empty ? switcher.switchTo(fallback) : out.complete());
    return { start: () => switcher.switchTo(source, { next, complete }), request: switcher.request };
  });
}
