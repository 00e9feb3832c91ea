import { Queue } from '../../collections/queue.js';
import { fuse } from '../../fusion/fuse.js';
import { TAKE, TAKE_WHILE } from '../../fusion/kinds.js';
import { immediate } from '../../kit/callbacks.js';
import { operator } from '../../kit/operator.js';
import { dropping, type DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';
import { Trigger } from '../../kit/trigger.js';
import type { Predicate } from './filter.js';

export function take<T>(name: string, source: Source<T>, limit: number): Source<T> {
  if (limit === Infinity) return source;
  if (limit > 0) return fuse(source, { name, kind: TAKE, limit });
  return operator<T, T>(name, source, (out) => ({ start: () => out.complete(), next() {} }));
}

export function takeWhile<T>(source: Source<T>, fn: Predicate<T>): Source<T> {
  return fuse(source, { name: 'takeWhile', kind: TAKE_WHILE, fn });
}

export function takeUntilItem<T>(source: Source<T>, isLast: Predicate<T>): Source<T> {
  return operator<T, T>('takeUntil', source, (out) => {
    let index = 0;
    return {
      next(item) {
        out.push(item);
        if (!out.closed) out.attempt(() => immediate(out.name, 'predicate', isLast(item, index++)) && out.complete());
      },
    };
  });
}

/** Completes when `other` signals, or fails with the error that `interruption` makes. */
export function takeUntil<T>(
  name: string,
  source: Source<T>,
  other: Source<unknown>,
  interruption?: () => Error,
): Source<T> {
  return operator<T, T>(name, source, (out) => ({
    start: () => new Trigger(out).start(other, () => (interruption ? out.error(interruption()) : out.complete())),
    next: (item) => out.push(item),
  }));
}

export function takeLast<T>(source: Source<T>, count: number, { onDrop }: DropOptions<T>): Source<T> {
  return operator<T, T>('takeLast', source, (out, upstream) => {
    const last = new Queue<T>();
    const drop = dropping(out, onDrop);
    out.holds(() => last);
    out.traits = { endsWithInput: true, needsInput: true };
    upstream.request(Infinity);
    return {
      next(item) {
        last.push(item);
        if (last.size > count) drop(last.shift());
      },
      complete() {
        while (last.size > 0 && !out.closed) out.push(last.shift());
        out.complete();
      },
    };
  });
}
