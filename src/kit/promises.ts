import { AbortError } from '../protocol/errors.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';
import type { Outlet } from './outlet.js';
import { wake } from './pauses.js';

/** Goes on with a value at once, or with a promise's value later. A rejection or a throw fails the stream. */
export function proceed<T>(out: Outlet<unknown>, result: Awaitable<T>, then: (value: T) => void): void {
  if (!isPromiseLike(result)) return then(result);
  Promise.resolve(result)
    .then((value) => wake(out, then, value))
    .catch((error: unknown) => wake(out, (cause: unknown) => out.error(cause), error));
}

/** What an asynchronous callback is given. */
export interface TaskContext {
  /** Aborted if the stream is cancelled or fails while the callback's promise is pending. */
  readonly signal: AbortSignal;
}

/** Makes its `AbortController` only for a callback that reads `signal`. */
export class Abortable implements TaskContext {
  private controller: AbortController | undefined = undefined;

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  abort(): void {
    (this.controller ??= new AbortController()).abort(new AbortError('The stream no longer needs this result.'));
  }
}
