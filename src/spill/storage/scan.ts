import { setImmediate as nextTurn } from 'node:timers/promises';
import { ignore } from '../../protocol/promises.js';
import type { Block } from '../bytes/block.js';
import { StoredEntry } from '../bytes/entry.js';
import type { PagePool, SpillPage } from './page-pool.js';

/**
 * Visits the entries of pages in a clean-up, from the offset `from` in the first. It holds one page at a time, and
 * gives no promise for a single page in memory, so that a short stream ends at once.
 */
export function scan(
  pool: PagePool,
  pages: readonly SpillPage[],
  from: number,
  visit: (entry: StoredEntry) => void,
): Promise<void> | undefined {
  const entry = new StoredEntry();

  function visitAll(block: Block): undefined {
    for (; from < block.length; from = entry.end) visit(entry.moveTo(block, from));
    from = 0;
  }

  async function visitPages(): Promise<void> {
    for (const page of pages) {
      pool.pin(page);
      await (page.saving?.catch(ignore) ?? nextTurn());
      const inMemory = page.block ?? page.unwritten;
      const block = inMemory ?? (await pool.load(page));
      visitAll(block);
      if (inMemory === undefined) pool.recycle(block);
    }
  }

  if (pages.length === 0) return undefined;
  const only = pages.length === 1 ? pool.pin(pages[0]) : undefined;
  return only === undefined ? visitPages() : visitAll(only);
}
