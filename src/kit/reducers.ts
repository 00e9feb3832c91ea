import { ignore } from '../protocol/promises.js';

type AnyReducer = (accumulator: never, ...rest: never[]) => unknown;

function notAwaited(name: string): TypeError {
  const cure = 'Await it first, or do the asynchronous part in mapAsync and reduce its results.';
  return new TypeError(`${name}: the function returned a promise, and then used that as its running value. ${cure}`);
}

/**
 * Calls a reducer whose running value is a promise. That is fine if the reducer awaits it. Any other use, such as
 * `sum + n` or `{ ...totals }`, would give nonsense in silence, and so throws.
 */
export function reduceOnPromise(name: string, fn: AnyReducer, promise: Promise<unknown>, ...rest: unknown[]): unknown {
  let misuse: TypeError | undefined;
  function refuse(): never {
    // The step that made it may have failed in the same way.
    promise.catch(ignore);
    throw (misuse = notAwaited(name));
  }
  const guarded = new Proxy(promise, {
    get(_, key) {
      const value: unknown = key in promise ? Reflect.get(promise, key) : refuse();
      return typeof value === 'function' && key !== 'constructor' ? value.bind(promise) : value;
    },
    set: refuse,
    ownKeys: refuse,
  });
  const result = fn(guarded as never, ...(rest as never[]));
  if (misuse === undefined) return result === guarded ? promise : result;
  Promise.resolve(result).catch(ignore);
  throw misuse;
}

/** A reducer of three arguments, with `reduceOnPromise` in front of it. */
export function checkedReducer<R, A, B>(name: string, fn: (running: R, a: A, b: B) => R): typeof fn {
  return (running, a, b) =>
    running instanceof Promise ? (reduceOnPromise(name, fn, running, a, b) as R) : fn(running, a, b);
}
