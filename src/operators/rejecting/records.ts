import type { Source } from '../../kit/source.js';
import { map } from '../transforming/stages.js';
import { Rejected } from './rejection.js';
import { describeIssues, keysTo, type Schema, type SchemaIssue } from './schema.js';
import { applySchema } from './validate.js';

/** What a schema has found in a record, for the reader's error to carry. */
export interface SchemaFailure {
  readonly column: string | undefined;
  readonly issues: readonly SchemaIssue[];
}

/** A reader's knowledge of the record that it has emitted last. */
export interface Locator<P> {
  position(): P;
  /** A `Rejected` for that record. If the reader has nowhere to send one, it throws the error. */
  refuse(record: unknown, reason: string, failure: SchemaFailure): Rejected;
}

/** Applies a reader's `schema`, and with `positions` makes each record a `[record, position]`. It never reads ahead. */
export function checkRecords<P>(
  name: string,
  records: Source<unknown>,
  { schema, positions }: { readonly schema?: Schema<unknown>; readonly positions?: boolean },
  locator: Locator<P>,
): Source<unknown> {
  const refuse = (record: unknown, issues: readonly SchemaIssue[]): Rejected => {
    const column = issues.length === 0 ? undefined : keysTo(issues[0])[0];
    return locator.refuse(record, describeIssues(issues, 'column'), { column, issues });
  };
  const validated = schema === undefined ? records : applySchema(name, records, schema, refuse);
  if (!positions) return validated;
  return map(name, validated, (record) => (record instanceof Rejected ? record : [record, locator.position()]));
}
