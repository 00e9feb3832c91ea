import { Queue } from '../../collections/queue.js';
import { immediate } from '../../kit/callbacks.js';
import { operator } from '../../kit/operator.js';
import { dropping, type DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';
import { Trigger } from '../../kit/trigger.js';
import { filter, filterWith, type Predicate } from './filter.js';

export function skip<T>(name: string, source: Source<T>, count: number, options?: DropOptions<T>): Source<T> {
  return filter(name, source, (_item, index) => index >= count, options);
}

export function skipWhile<T>(source: Source<T>, skips: Predicate<T>, options: DropOptions<T>): Source<T> {
  const pastTheStart = (): Predicate<T> => {
    let open = false;
    return (item, index) => (open ||= !immediate('skipWhile', 'predicate', skips(item, index)));
  };
  return filterWith('skipWhile', source, pastTheStart, options);
}

export function skipLast<T>(source: Source<T>, count: number, { onDrop }: DropOptions<T>): Source<T> {
  return operator<T, T>('skipLast', source, (out, upstream) => {
    const recent = new Queue<T>();
    const drop = dropping(out, onDrop);
    out.holds(() => recent);
    out.traits = { endsWithInput: true, needsInput: true };
    return {
      next(item) {
        recent.push(item);
        if (recent.size > count) out.push(recent.shift());
        else upstream.request(1);
      },
      complete() {
        while (recent.size > 0 && !out.closed) drop(recent.shift());
        out.complete();
      },
    };
  });
}

export function skipUntil<T>(
  name: string,
  source: Source<T>,
  other: Source<unknown>,
  { onDrop }: DropOptions<T>,
): Source<T> {
  return operator<T, T>(name, source, (out, upstream) => {
    const drop = dropping(out, onDrop);
    let open = false;
    return {
      start: () => new Trigger(out).start(other, () => (open = true)),
      next(item) {
        if (open) return out.push(item);
        drop(item);
        upstream.request(1);
      },
    };
  });
}
