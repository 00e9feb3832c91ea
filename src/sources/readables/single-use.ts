import { Outlet, type Behaviour } from '../../kit/outlet.js';
import { InlineSource, type Source } from '../../kit/source.js';

const taken = new WeakSet<object>();

/** A source for a stream that is already open. Unlike `producer`, it runs `setup` after a cancel too, to close it. */
export function singleUse<T>(name: string, stream: object, setup: (out: Outlet<T>) => Behaviour): Source<T> {
  return new InlineSource<T>(name, (sink) => {
    const out = new Outlet(name, sink);
    out.open();
    out.attempt(() => {
      if (taken.has(stream)) {
        throw new TypeError(`${name}: this stream can be read only once. Open it in defer(() => …), or share it.`);
      }
      taken.add(stream);
      out.begin(setup(out));
    });
  });
}

/** The error for a stream that has lost items to another reader. `method` gives the stream's async iterator. */
export function readByOthers(name: string, method: string): TypeError {
  return new TypeError(
    `${name}: something else has read from this stream, so items would be missing. ` +
      `Give it to Flowable.from as soon as it is opened; to read only what is left, give stream.${method}().`,
  );
}
