import { operator } from '../../kit/operator.js';
import { proceed } from '../../kit/promises.js';
import type { Source } from '../../kit/source.js';
import { Rejected } from './rejection.js';
import { describeIssues, ValidationError, type Schema, type SchemaIssue } from './schema.js';

/** What becomes of an item with issues: a `Rejected` in its stead, or a throw. */
export type Refuse = (item: unknown, issues: readonly SchemaIssue[], index: number) => Rejected;

/**
 * Replaces each item with the schema's output, and lets a `Rejected` through. It asks for one item at a time, so while
 * it judges or emits one, that is still the last that the source has given, and the source can tell its position.
 */
export function judge<R>(
  name: string,
  source: Source<unknown>,
  schema: Schema<R>,
  refuse: Refuse,
): Source<R | Rejected> {
  return operator<unknown, R | Rejected>(name, source, (out, upstream) => {
    const standard = schema['~standard'];
    let judging = false;
    let index = 0;

    function pass(result: R | Rejected): void {
      out.push(result);
      judging = false;
      out.drain();
    }

    function consider(item: unknown, at: number): void {
      proceed(out, standard.validate(item), (verdict) => {
        if (out.closed) out.discard(item);
        else pass(verdict.issues ? refuse(item, verdict.issues, at) : verdict.value);
      });
    }

    return {
      pull() {
        if (judging) return;
        if (upstream.ending !== undefined) out.end(upstream.takeEnding());
        else if (out.ready) upstream.requestUpTo(1);
      },
      next(item) {
        judging = true;
        if (item instanceof Rejected) return pass(item);
        // A throw from here would count as the source's, and wait for a verdict that never comes.
        out.attempt(() => consider(item, index++));
      },
      ended: () => out.drain(),
    };
  });
}

/** With `tolerant`, an item that the schema refuses becomes a `Rejected`; without, it fails the stream. */
export function validate<R>(source: Source<unknown>, schema: Schema<R>, tolerant: boolean): Source<R | Rejected> {
  return judge('validate', source, schema, (item, issues, index) => {
    const message = `validate: item ${index}: ${describeIssues(issues, 'field')}`;
    if (tolerant) return new Rejected(item, new ValidationError(message, issues, index));
    throw new ValidationError(`${message} To keep such items aside, give rejects.`, issues, index);
  });
}
