import { InlineSource, type Source } from '../kit/source.js';
import { toSource, type FlowableInput } from './input.js';
import { failing } from './simple.js';

export function defer<T>(name: string, create: () => FlowableInput<T>): Source<T> {
  return new InlineSource(name, (sink) => {
    let source: Source<T>;
    try {
      source = toSource(name, create());
    } catch (error) {
      source = failing(() => error);
    }
    source.attach(sink);
  });
}
