import { randomInt } from 'node:crypto';
import type { Block } from '../bytes/block.js';
import { compareKeys, HEADER, StoredEntry } from '../bytes/entry.js';
import type { Spill } from '../storage/spill.js';

/** Rehashing more would block the event loop for too long. */
export const MOST_KEYS = 2 ** 20;
/** A slot holds a key's hash, the number of its block from 1, and its place there. */
const SLOT = 3;

/** A hash table outside the heap, which numbers keys in order of first appearance until its memory is full. */
export class KeyTable {
  size = 0;
  /** Each key as an entry, with its number as the value. */
  private readonly blocks: Block[] = [];
  private slots = new Int32Array(SLOT * 16);
  private shift = 28;
  private bytes = 0;
  private full = false;
  private readonly stored = new StoredEntry();
  /** Random, so that no file can be made of keys that collide. */
  private readonly seed = randomInt(2 ** 31);

  constructor(private readonly spill: Spill) {}

  /** The number of an entry's key, or -1. Once one key has found no room, no new one is taken. */
  numberOf(entry: StoredEntry): number {
    const { slots, stored } = this;
    const hash = hashOf(entry, this.seed);
    let at = SLOT * (hash >>> this.shift);
    for (; slots[at + 1] !== 0; at = at + SLOT === slots.length ? 0 : at + SLOT) {
      if (slots[at] !== hash) continue;
      stored.moveTo(this.blocks[slots[at + 1] - 1], slots[at + 2]);
      if (compareKeys(stored, entry) === 0) return stored.block.view.getInt32(stored.valueStart);
    }
    return this.full ? -1 : this.insert(entry, hash, at);
  }

  /** Yields the keys in the order of their numbers, and frees the table. */
  *drain(): Generator<StoredEntry> {
    const { stored, spill } = this;
    const blocks = this.blocks.splice(0);
    this.release();
    for (const block of blocks) {
      for (let at = 0; at < block.length; at = stored.end) yield stored.moveTo(block, at);
      spill.pages.recycle(block);
    }
  }

  release(): void {
    const { pages } = this.spill;
    for (const block of this.blocks.splice(0)) pages.recycle(block);
    pages.freeBytes += this.bytes;
    this.bytes = 0;
    this.slots = new Int32Array(0);
  }

  private insert({ block: source, keyStart, valueStart }: StoredEntry, hash: number, at: number): number {
    const size = HEADER + valueStart - keyStart + 4;
    let block = this.blocks.at(-1);
    const needsBlock = block === undefined || block.length + size > block.capacity;
    const needsSlots = 2 * SLOT * (this.size + 1) > this.slots.length;
    const capacity = needsBlock ? Math.max(size, this.spill.plan.page) : 0;
    this.full = this.size === MOST_KEYS || !this.reserve(capacity + (needsSlots ? this.slots.byteLength : 0));
    if (this.full) return -1;
    if (block === undefined || needsBlock) this.blocks.push((block = this.spill.pages.allocate(size)));
    this.slots[at] = hash;
    this.slots[at + 1] = this.blocks.length;
    this.slots[at + 2] = block.length;
    block.addInteger(valueStart - keyStart);
    block.addInteger(4);
    block.addBytes(source, keyStart, valueStart);
    block.addInteger(this.size);
    if (needsSlots) this.grow();
    return this.size++;
  }

  /** A key in memory saves more work than a page does, so keys may overdraw the budget a little. */
  private reserve(bytes: number): boolean {
    const { pages, plan } = this.spill;
    if (bytes > 0 && bytes > pages.freeBytes + plan.resident / 4) return false;
    pages.freeBytes -= bytes;
    this.bytes += bytes;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    this.shift--;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 1] === 0) continue;
      let at = SLOT * (old[from] >>> this.shift);
      while (slots[at + 1] !== 0) at = at + SLOT === slots.length ? 0 : at + SLOT;
      for (let part = 0; part < SLOT; part++) slots[at + part] = old[from + part];
    }
  }
}

/** Its high bits are well mixed, and choose the slot. */
function hashOf({ block: { view }, keyStart, valueStart: end }: StoredEntry, seed: number): number {
  let hash = seed;
  for (let at = keyStart; at < end;) {
    const wide = at + 4 <= end;
    hash = Math.imul(hash ^ (wide ? view.getInt32(at, true) : view.getUint8(at)), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    at += wide ? 4 : 1;
  }
  return hash;
}
