import { Fused } from '../../fusion/fuse.js';
import { PACK } from '../../fusion/pair-kinds.js';
import type { Sink, Source } from '../../kit/source.js';

/** The same source under a label. It adds no stage, and stays the kind of source that it is. */
export function label<T>(source: Source<T>, text: string): Source<T> {
  if (source instanceof Fused) {
    const last = source.stages.findLastIndex(({ kind }) => kind !== PACK);
    return new Fused(source.source, source.stages.with(last, { ...source.stages[last], label: text }));
  }
  function attach(sink: Sink<T>): void {
    sink.label ??= text;
    source.attach(sink);
  }
  return Object.create(source, { attach: { value: attach } }) as Source<T>;
}
