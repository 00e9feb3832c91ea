import type { Source } from '../../kit/source.js';
import { map } from '../transforming/stages.js';
import { Rejected } from './rejection.js';
import { describeIssues, keysTo, type Schema, type SchemaIssue } from './schema.js';
import { judge } from './validate.js';

/** What a schema has found in a record, for the reader's error to carry. */
export interface Findings {
  readonly column: string | undefined;
  readonly issues: readonly SchemaIssue[];
}

/** A reader's knowledge of the record that it has emitted last. */
export interface Locator<P> {
  position(): P;
  /** A `Rejected` for that record. If the reader has nowhere to send one, it throws the error. */
  refuse(record: unknown, reason: string, findings: Findings): Rejected;
}

export interface Screening {
  readonly schema?: Schema<unknown> | undefined;
  readonly positions?: boolean | undefined;
}

/** Applies a reader's `schema`, and with `positions` makes each record a `[record, position]`. It holds none back. */
export function screen<P>(
  name: string,
  records: Source<unknown>,
  { schema, positions }: Screening,
  locator: Locator<P>,
): Source<unknown> {
  const refuse = (record: unknown, issues: readonly SchemaIssue[]): Rejected => {
    const column = issues.length === 0 ? undefined : keysTo(issues[0])[0];
    return locator.refuse(record, describeIssues(issues, 'column'), { column, issues });
  };
  const judged = schema === undefined ? records : judge(name, records, schema, refuse);
  if (!positions) return judged;
  return map(name, judged, (record) => (record instanceof Rejected ? record : [record, locator.position()]));
}
