import { producer } from '../kit/producer.js';
import type { TaskContext } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { refuse } from '../protocol/checks.js';
import type { Awaitable } from '../protocol/promises.js';
import { fromCallable } from './callable.js';
import { Seekable, type Bookmarked } from './seekable.js';

export interface Page<T, Key> {
  items: Iterable<T>;
  /** The key of the next page. `undefined` or `null` ends the stream. */
  next?: Key | null;
}

/** Fetches the page with the given key, or the first page for `undefined`. */
export type PageFetcher<T, Key> = (key: Key | undefined, context: TaskContext) => Awaitable<Page<T, Key>>;

/** So many items into the page with this key, or `null` behind the last page. */
type Place<Key> = { key: Key | undefined; skip: number } | null;

export function paginate<T, Key>(fetchPage: PageFetcher<T, Key>): Source<T> {
  return new Seekable<T, Place<Key>>('paginate', {
    open: (place = { key: undefined, skip: 0 }) => readPages(fetchPage, place),
  });
}

function itemsIn<T>(page: Page<T, unknown> | undefined): T[] | undefined {
  return typeof page?.items === 'object' && page.items?.[Symbol.iterator] ? Array.from(page.items) : undefined;
}

function readPages<T, Key>(fetchPage: PageFetcher<T, Key>, from: Place<Key>): Bookmarked<T, Place<Key>> {
  let [key, next, skip] = [from?.key, from?.key, from?.skip ?? 0];
  let page: T[] = [];
  let position = 0;
  let isLast = from === null;

  function accept(fetched: Page<T, Key>): void {
    page = itemsIn(fetched) ?? refuse('paginate', "a page's items", 'an array or another iterable', fetched?.items);
    [key, next, position, skip] = [next, fetched.next ?? undefined, skip, 0];
    isLast = next === undefined;
  }

  function placeAfter(): Place<Key> {
    if (position < page.length) return { key, skip: position };
    return isLast ? null : { key: next, skip };
  }

  const items = producer<T>('paginate', (out) => {
    let fetching = false;
    out.holds(() => page.slice(position));
    const nextPage = fromCallable('paginate', (context) => fetchPage(next, context));

    /** Discards the items of a page that arrives after a cancel. */
    function discardPage(late: unknown): void {
      for (const item of itemsIn(late as Page<T, Key>) ?? []) out.discard(item);
    }

    function onFetched(): void {
      fetching = false;
      out.drain();
    }

    return {
      pull() {
        while (position < page.length && out.ready) out.push(page[position++]);
        if (fetching || position < page.length) return;
        if (isLast) return out.complete();
        if (!out.ready) return;
        fetching = true;
        const link = out.link<Page<T, Key>>();
        link.onDiscard &&= discardPage;
        link.request(1);
        out.attach(nextPage, link, { next: accept, complete: onFetched });
      },
    };
  });
  return { items, placeAfter };
}
