import { CONTENTS } from '../../kit/discards.js';
import { isError } from '../../protocol/kind.js';
import type { Awaitable } from '../../protocol/promises.js';

/** An item that has been set aside, and why. As JSON, it shows the error's name, message and place. */
export interface Rejection<T = unknown, E = unknown> {
  readonly item: T;
  readonly error: E;
}

/** Replaces a failed item in the stream, so that order is kept, until `divert` moves it to the stream of rejects. */
export class Rejected {
  constructor(
    readonly item: unknown,
    readonly error: unknown,
  ) {}

  get [CONTENTS](): unknown[] {
    return [this.item];
  }
}

/** An item of the stream of rejects. It is no `Rejected`, since that stream may have rejects of its own. */
export class PrintableRejection implements Rejection {
  constructor(
    readonly item: unknown,
    readonly error: unknown,
  ) {}

  toJSON(): Rejection {
    return { item: this.item, error: plainError(this.error, this.item) };
  }
}

/** JSON leaves out an error's message. Fields that are objects stay out, since they may hold a whole request. */
function plainError(error: unknown, item: unknown, depth = 0): unknown {
  if (!isError(error)) return error;
  const fields = Object.entries(error).filter(([key, value]) =>
    key === 'text' ? value !== '' && value !== item : Object(value) !== value,
  );
  const cause = isError(error.cause) && depth < 3 ? { cause: plainError(error.cause, item, depth + 1) } : {};
  return { name: error.name, message: error.message, ...Object.fromEntries(fields), ...cause };
}

/** Makes a call that fails give a `Rejected`. */
export function rejectingFailures<T, R, C>(
  fn: (item: T, context: C) => Awaitable<R>,
): (item: T, context: C) => Promise<R | Rejected> {
  return async (item, context) => {
    try {
      return await fn(item, context);
    } catch (error) {
      return new Rejected(item, error);
    }
  };
}
