import type { Outlet } from '../../kit/outlet.js';
import { Holding, Sequence } from '../../kit/sequence.js';
import { Source } from '../../kit/source.js';
import { toSource, type FlowableInput } from '../../sources/input.js';

/** The stream that a callback has made of an item. A collection's items are held from now on, and so accounted for. */
export function innerOf<T>(out: Outlet<unknown>, input: FlowableInput<T>): Source<T> {
  const source = toSource(out.name, input);
  if (out.onDiscard === undefined || input instanceof Source) return source;
  if (input instanceof Map || input instanceof Set) return new Holding(out.name, [...(input as Iterable<T>)]);
  return source instanceof Sequence && source.items !== undefined ? new Holding(out.name, source.items) : source;
}
