import { Source, type Sink } from '../kit/source.js';
import { toSource, type FlowableInput } from './input.js';
import { failing } from './simple.js';

class Deferred<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly create: () => FlowableInput<T>,
  ) {
    super();
  }

  attach(sink: Sink<T>): void {
    const { name, create } = this;
    let source: Source<T>;
    try {
      source = toSource(name, create());
    } catch (error) {
      source = failing(() => error);
    }
    source.attach(sink);
  }
}

export function defer<T>(name: string, create: () => FlowableInput<T>): Source<T> {
  return new Deferred(name, create);
}
