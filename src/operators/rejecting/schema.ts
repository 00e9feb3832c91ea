import * as check from '../../protocol/checks.js';

/** One thing that a schema has found wrong. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What a schema says of a value. Some give a `value` beside their `issues`, so only the issues tell. */
export type Verdict<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** A Standard Schema with the output `T`, as zod, valibot, arktype and others make them. */
export interface Schema<T> {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => Verdict<T> | Promise<Verdict<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

export const SCHEMA = check.rule(
  'the schema',
  'a Standard Schema, such as zod, valibot and arktype make',
  (schema) => typeof (schema as Partial<Schema<unknown>> | undefined)?.['~standard']?.validate === 'function',
);

const SHOWN_ISSUES = 3;

/** The keys that lead to an issue's value. */
export function keysTo({ path = [] }: SchemaIssue): string[] {
  return Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
}

/** The issues as one sentence. `noun` is what the first key of a path is called. */
export function describeIssues(issues: readonly SchemaIssue[], noun: string): string {
  const described = Array.from(issues)
    .slice(0, SHOWN_ISSUES)
    .map((issue) => {
      const keys = keysTo(issue);
      return (
        (keys.length === 0 ? '' : `${noun} ${JSON.stringify(keys.join('.'))}: `) + issue.message.replace(/\.$/, '')
      );
    });
  if (issues.length > SHOWN_ISSUES) described.push(`and ${issues.length - SHOWN_ISSUES} more`);
  return `${described.join('; ') || 'the schema refuses it'}.`;
}

/** An item that its schema refuses. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError';

  constructor(
    message: string,
    /** What the schema has found. */
    readonly issues: readonly SchemaIssue[],
    /** The item's place in its stream, from 0. */
    readonly index: number,
  ) {
    super(message);
  }
}
