import { Outlet, type Behaviour } from '../../kit/outlet.js';
import { Source, type Sink } from '../../kit/source.js';

const taken = new WeakSet<object>();

/** A stream that exists before its subscriber does. So `setup` runs even if that cancels at once, to close it. */
export class SingleUse<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly stream: object,
    private readonly setup: (out: Outlet<T>) => Behaviour,
  ) {
    super();
  }

  attach(sink: Sink<T>): void {
    const out = new Outlet(this.name, sink);
    out.open();
    out.attempt(() => {
      if (taken.has(this.stream)) {
        throw new TypeError(`${this.name}: this stream can be read only once. Open it in defer(() => …), or share it.`);
      }
      taken.add(this.stream);
      out.begin(this.setup(out));
    });
  }
}

/** The error for a stream that has lost items to another reader. `method` gives the stream's async iterator. */
export function readByOthers(name: string, method: string): TypeError {
  return new TypeError(
    `${name}: something else has read from this stream, so items would be missing. ` +
      `Give it to Flowable.from as soon as it is opened; to read only what is left, give stream.${method}().`,
  );
}
