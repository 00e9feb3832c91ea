import { producer } from '../kit/producer.js';
import type { Awaitable, TaskContext } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { refuse } from '../protocol/checks.js';
import { fromCallable } from './callable.js';

export interface Page<T, Key> {
  items: Iterable<T>;
  /** The key of the next page. `undefined` or `null` ends the stream. */
  next?: Key | null;
}

/** Fetches the page with the given key, or the first page for `undefined`. */
export type PageFetcher<T, Key> = (key: Key | undefined, context: TaskContext) => Awaitable<Page<T, Key>>;

export function paginate<T, Key>(fetchPage: PageFetcher<T, Key>): Source<T> {
  return producer<T>('paginate', (out) => {
    let key: Key | undefined;
    let fetching = false;
    const nextPage = fromCallable('paginate', (context) => fetchPage(key, context));

    function accept(page: Page<T, Key>): void {
      if (typeof page?.items !== 'object' || !page.items?.[Symbol.iterator]) {
        refuse('paginate', "a page's items", 'an array or another iterable', page?.items);
      }
      for (const item of page.items) out.push(item);
      key = page.next ?? undefined;
      if (key === undefined) out.complete();
    }

    function rest(): void {
      fetching = false;
      out.drain();
    }

    return {
      pull() {
        if (fetching || !out.ready) return;
        fetching = true;
        out.connect(nextPage, 1, { next: accept, complete: rest });
      },
    };
  });
}
