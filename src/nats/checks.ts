import type { NatsConnection } from '@nats-io/nats-core';
import * as check from '../protocol/checks.js';
import { isPlainObject } from '../protocol/kind.js';

const matches = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value);

export const connection = check.rule(
  'the connection',
  'a NATS connection, as from `await connect(…)`',
  (value) => typeof (value as NatsConnection | undefined)?.isClosed === 'function',
);

export const name = check.rule(
  'the name',
  'a name with no spaces, dots, slashes or wildcards',
  matches(/^[^\s.*>/\\]+$/),
);

export const subject = check.rule(
  'the subject',
  'a subject like "orders.new", with no spaces or wildcards',
  matches(/^[^\s.*>]+(\.[^\s.*>]+)*$/),
);

// A header's value loses its outer spaces, which would make two ids one.
const isHeaderText = matches(/^\S(.*\S)?$/);

export const id = check.rule(
  'the id',
  'a finite number, or one line of text with no spaces around it',
  (value) => Number.isFinite(value) || isHeaderText(value),
);

export const headers = check.rule('the headers', 'a plain object of strings', isPlainObject);
export const headerName = check.rule('the name', 'ASCII with no spaces or colons', matches(/^[!-9;-~]+$/));
export const headerValue = check.rule('the value', 'one line of text', matches(/^[^\r\n]*$/));
