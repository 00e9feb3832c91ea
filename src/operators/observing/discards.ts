import { unwrapping, type Discard } from '../../kit/discards.js';
import { observe } from '../../kit/graph/observing.js';
import { operator } from '../../kit/operator.js';
import type { Outlet } from '../../kit/outlet.js';
import { Source, type Cardinality, type Sink } from '../../kit/source.js';

const NAME = 'doOnDiscard';

/** Gives `fn` each item that a stage above takes in and never passes on. */
export class Discarding<T> extends Source<T> {
  readonly name = NAME;

  constructor(
    private readonly source: Source<T>,
    private readonly fn: (item: unknown) => unknown,
  ) {
    super();
  }

  override get cardinality(): Cardinality {
    return this.source.cardinality;
  }

  attach(sink: Sink<T>): void {
    observe(sink, false);
    operator<T, T>(NAME, this.source, (out, upstream) => {
      out.traits = { endsWithInput: true };
      upstream.onDiscard = this.watch(out);
      return { next: (item) => out.push(item) };
    }).attach(sink);
  }

  /** Takes what `out` discards. `fn` is a clean-up, so the end of the stream waits for it. */
  watch(out: Outlet<unknown>): Discard {
    const below = out.onDiscard;
    return (out.onDiscard = unwrapping((item) => {
      out.cleanups.begin([() => this.fn(item)]);
      below?.(item);
    }));
  }
}
