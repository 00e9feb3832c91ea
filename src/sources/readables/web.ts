import { failure, reportLost, type Ending } from '../../kit/ending.js';
import type { Behaviour, Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { cleanUp } from '../../protocol/hooks.js';
import { ignore } from '../../protocol/promises.js';
import { pullAsync } from '../iterables.js';
import { awaitClose } from './closing.js';
import { readByOthers, singleUse } from './single-use.js';

/** A web `ReadableStream`, by the types of the DOM or of Node. */
export interface ReadableStreamLike<T> {
  getReader(): {
    read(): Promise<{ done: false; value: NoInfer<T> } | { done: true; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
  /** Not called: it lets TypeScript infer `T` in spite of the overloads of `getReader`. */
  pipeTo?(destination: WritableStream<T>): unknown;
}

type Reader<T> = ReturnType<ReadableStreamLike<T>['getReader']> & { readonly closed?: Promise<unknown> };

/** Whether a stream has been cancelled or read to its end. Only Node tells: the standard has no such properties. */
function isUsedUp(stream: object): boolean {
  const is = (state: string): unknown => Reflect.get(stream, Symbol.for(`nodejs.stream.${state}`));
  return is('disturbed') === true && !is('readable') && !is('errored');
}

const symbolFieldsOf = (object: unknown): Record<string, unknown>[] =>
  Object.getOwnPropertySymbols(Object(object)).map(
    (key) => Object(Reflect.get(object as object, key)) as Record<string, unknown>,
  );

/** A branch of `tee` or `clone` counts as cancelled only when the other is too. Only Node's internals show one. */
const isTeeBranch = (stream: object): boolean =>
  symbolFieldsOf(stream)
    .flatMap(({ controller }) => symbolFieldsOf(controller))
    .some(({ cancelAlgorithm }) =>
      /^cancel[12]Algorithm$/.test((cancelAlgorithm as (() => void) | undefined)?.name ?? ''),
    );

export function fromWebReadable<T>(name: string, stream: ReadableStreamLike<T>): Source<T> {
  return singleUse<T>(name, stream, (out) => {
    if (isUsedUp(stream)) throw readByOthers(name, 'values');
    return readWebStream(out, stream);
  });
}

/** Reads on demand, and tells `onReading` when a read begins and ends. */
export function readWebStream<T>(
  out: Outlet<T>,
  stream: ReadableStreamLike<T>,
  onReading: (reading: boolean) => void = ignore,
): Behaviour {
  // Not the async iterator, whose `return` would wait for a pending read.
  const reader: Reader<T> = stream.getReader();
  let lastRead: Promise<unknown> = Promise.resolve();
  let reading = false;
  let broken: Ending | undefined;
  let delivered = false;
  const onReadSettled = (): void => onReading((reading = false));

  function read(): Promise<IteratorResult<T>> {
    onReading((reading = true));
    const result = reader.read() as Promise<IteratorResult<T>>;
    (lastRead = result).then(onReadSettled, onReadSettled);
    return result;
  }

  // To cancel a stream that has failed gives its error again, which is no failure to close.
  function onCancelFailed(error: unknown): void {
    if (broken === undefined || broken.error !== error) throw error;
    reportLost(broken);
  }

  function close(): unknown {
    if (delivered) return undefined;
    const waitsForOtherBranch = isTeeBranch(stream);
    const cancelled = Promise.resolve(reader.cancel()).catch(onCancelFailed);
    return waitsForOtherBranch ? cleanUp(() => cancelled) : awaitClose(out, cancelled, reading);
  }

  // A stream that fails empties its queue, so only the last read can stand before the error. A later one meets it.
  reader.closed?.catch((error: unknown) => {
    const awaited = lastRead;
    broken = failure(error);
    awaited.then(() => {
      delivered = awaited === lastRead && !out.closed;
      if (delivered) out.attempt(() => out.error(error));
    }, ignore);
  });

  const behaviour = pullAsync(out, read, close);
  out.onRelease(() => reader.releaseLock());
  return behaviour;
}
