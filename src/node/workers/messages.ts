import { inspect, types } from 'node:util';
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { isError, isPlainObject } from '../../protocol/kind.js';

/** What a worker is to do with each item. */
export interface WorkerJob {
  readonly url: string;
  readonly exportName: string;
  readonly transfer: boolean;
}

/** A thrown value in a form that survives cloning, which alone would drop an error's own fields, such as `code`. */
interface SerializedError {
  readonly value: unknown;
  readonly fields?: Record<string, unknown>;
  readonly cause?: SerializedError;
  readonly errors?: SerializedError[];
}

/** Why a batch ended early. The item at fault is the one after its last result. */
export interface BatchFault {
  readonly stage: 'loading' | 'sending' | 'working' | 'replying';
  readonly thrown: SerializedError;
}

export interface BatchReport {
  readonly milliseconds: number;
  readonly fault?: BatchFault;
}

/** Sends `values` up to the first that cannot be cloned, and returns the reason if there is one. */
export function send(port: MessagePort, values: readonly unknown[], transfer: boolean): SerializedError | undefined {
  try {
    port.postMessage(values, transfer ? buffersIn(values) : []);
    return undefined;
  } catch (error) {
    const uncloneable = values.findIndex((value) => !isCloneable(value));
    port.postMessage(values.slice(0, Math.max(0, uncloneable)));
    return serializeError(error);
  }
}

/** Takes what the other side has already sent. */
export function receive<T>(port: MessagePort): T[] {
  return receiveMessageOnPort(port)?.message ?? [];
}

/** `outer` holds the errors that wrap this one, so that a cycle of causes ends. */
export function serializeError(thrown: unknown, outer: readonly unknown[] = []): SerializedError {
  if (!isError(thrown)) return { value: isCloneable(thrown) ? thrown : new Error(inspect(thrown)) };
  const { name, message, stack, cause, errors } = thrown as AggregateError;
  const fields = Object.entries({ ...thrown, name, message, stack });
  const inner = (error: unknown): SerializedError => serializeError(error, [...outer, thrown]);
  const isNew = !outer.includes(thrown);
  return {
    // A DOMException is not a native error, and Node 20 clones it as an empty object.
    value: types.isNativeError(thrown) && isCloneable(thrown) ? thrown : new Error(message),
    fields: Object.fromEntries(fields.filter(([, field]) => isCloneable(field))),
    cause: isNew && isError(cause) ? inner(cause) : undefined,
    errors: isNew && Array.isArray(errors) ? errors.map(inner) : undefined,
  };
}

export function deserializeError({ value, fields, cause, errors }: SerializedError): unknown {
  const error = value as Record<string, unknown>;
  const all = { ...fields };
  if (cause !== undefined) all.cause = deserializeError(cause);
  if (errors !== undefined) all.errors = errors.map(deserializeError);
  for (const [key, field] of Object.entries(all)) if (error[key] !== field) error[key] = field;
  return value;
}

function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** The buffers that `root` holds whole. Part of one is left to be copied, since other views may share it. */
function buffersIn(root: object): ArrayBuffer[] {
  const found = new Set<object>([root]);
  for (const value of found) {
    if (ArrayBuffer.isView(value)) {
      if (value.byteLength === value.buffer.byteLength) found.add(value.buffer);
    } else if (Array.isArray(value) || isPlainObject(value)) {
      for (const field of Object.values(value)) if (typeof field === 'object' && field !== null) found.add(field);
    }
  }
  return [...found].filter((value): value is ArrayBuffer => types.isArrayBuffer(value) && value.byteLength > 0);
}
