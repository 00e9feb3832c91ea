import type { Discard } from '../../kit/discards.js';
import { operator } from '../../kit/operator.js';
import type { Outlet } from '../../kit/outlet.js';
import { isAwaited } from '../../kit/pauses.js';
import { HeldArray, Sequence } from '../../kit/sequence.js';
import { Source, type Sink } from '../../kit/source.js';
import { temperatureOf, type Temperature } from '../../kit/temperature.js';
import { toSource, type FlowableInput } from '../../sources/input.js';

/** The stream that a callback has made of `item`. From now on that accounts for the item, or for a collection's items. */
export function innerOf<T>(out: Outlet<unknown>, item: unknown, input: FlowableInput<T>): Source<T> {
  const source = toSource(out.name, input);
  if (input === source) return source;
  const { upstreams } = out;
  if (upstreams.inners === undefined) upstreams.inners = isAwaited(out) ? temperatureOf(source) : 'unknown';
  return out.onDiscard === undefined ? source : accounted(out, item, input, source);
}

/** How hot the streams are that a flattener has yet to make of `source`'s items. The first that it made stands for all. */
export function upcomingOf(out: Outlet<unknown>, source: Source<unknown>): Temperature {
  if (source instanceof Sequence && source.listsStreams) return temperatureOf(source);
  const { inners } = out.upstreams;
  if (inners === undefined) return 'unknown';
  return inners === 'hot' ? 'hot' : 'cold';
}

function accounted<T>(out: Outlet<unknown>, item: unknown, input: FlowableInput<T>, source: Source<T>): Source<T> {
  if (input instanceof Map || input instanceof Set) return new HeldArray(out.name, [...(input as Iterable<T>)]);
  if (source instanceof Sequence) return source.items === undefined ? source : new HeldArray(out.name, source.items);
  return input === item ? source : new DerivedStream(item, source);
}

/** Discards its item if it is cut short before anything has come of that. */
class DerivedStream<T> extends Source<T> {
  readonly name: string;

  constructor(
    private readonly item: unknown,
    private readonly source: Source<T>,
  ) {
    super();
    this.name = source.name;
  }

  override forgo(discard: Discard | undefined): void {
    discard?.(this.item);
  }

  attach(sink: Sink<T>): void {
    operator<T, T>(this.name, this.source, (out, upstream) => {
      out.traits = { endsWithInput: true };
      let state: 'open' | 'used' | 'discarded' = 'open';
      upstream.onDiscard = (result) => {
        // The item itself may still come, as the late result of a call.
        if (state !== 'discarded' || result !== this.item) out.discard(result);
        if (state === 'open') state = 'used';
      };
      out.onRelease(() => state === 'open' && ((state = 'discarded'), out.discard(this.item)));
      return {
        next: (result) => ((state = 'used'), out.push(result)),
        complete: () => ((state = 'used'), out.complete()),
      };
    }).attach(sink);
  }
}
