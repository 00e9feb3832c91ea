import { operator } from '../../kit/operator.js';
import { proceed } from '../../kit/promises.js';
import type { Source } from '../../kit/source.js';
import { Rejected } from './rejection.js';
import { describeIssues, ValidationError, type Schema, type SchemaIssue } from './schema.js';

/**
 * Replaces each item with the schema's output, or with the `Rejected` that `refuse` gives if it does not throw. A
 * `Rejected` passes unchanged. It requests one item at a time, so the item that it validates or emits is always the
 * source's latest, whose position the source can still tell.
 */
export function applySchema<R>(
  name: string,
  source: Source<unknown>,
  schema: Schema<R>,
  refuse: (item: unknown, issues: readonly SchemaIssue[], index: number) => Rejected,
): Source<R | Rejected> {
  return operator<unknown, R | Rejected>(name, source, (out, upstream) => {
    const standard = schema['~standard'];
    let validating = false;
    let index = 0;

    function pass(result: R | Rejected): void {
      out.push(result);
      validating = false;
      out.drain();
    }

    function validateItem(item: unknown, at: number): void {
      proceed(out, standard.validate(item), (verdict) => {
        if (out.closed) out.discard(item);
        else pass(verdict.issues ? refuse(item, verdict.issues, at) : verdict.value);
      });
    }

    return {
      pull() {
        if (validating) return;
        if (upstream.ending !== undefined) out.end(upstream.takeEnding());
        else if (out.ready) upstream.requestUpTo(1);
      },
      next(item) {
        validating = true;
        if (item instanceof Rejected) return pass(item);
        // A throw from `next` would count as the upstream's error, which `pull` holds back while `validating` is set.
        out.attempt(() => validateItem(item, index++));
      },
      ended: () => out.drain(),
    };
  });
}

/** With `tolerant`, an item that the schema refuses becomes a `Rejected`; without, it fails the stream. */
export function validate<R>(source: Source<unknown>, schema: Schema<R>, tolerant: boolean): Source<R | Rejected> {
  return applySchema('validate', source, schema, (item, issues, index) => {
    const message = `validate: item ${index}: ${describeIssues(issues, 'field')}`;
    if (tolerant) return new Rejected(item, new ValidationError(message, issues, index));
    throw new ValidationError(`${message} To keep such items aside, give rejects.`, issues, index);
  });
}
