/** Many queues stay empty, and so never get a ring of their own. Frozen, so that a misused one cannot spoil the rest. */
const NO_RING = Object.freeze<undefined[]>([]) as undefined[];

/** A first-in, first-out ring buffer that grows as needed. Its owner sets the limit. */
export class Queue<T> {
  size = 0;
  private ring: (T | undefined)[] = NO_RING;
  private head = 0;

  push(item: T): void {
    if (this.size === this.ring.length) this.grow();
    this.ring[(this.head + this.size++) & (this.ring.length - 1)] = item;
  }

  /** The item `offset` places behind the oldest. It must be there. */
  peek(offset = 0): T {
    return this.ring[(this.head + offset) & (this.ring.length - 1)] as T;
  }

  /** Removes the oldest item. The queue must not be empty. */
  shift(): T {
    const item = this.ring[this.head] as T;
    this.ring[this.head] = undefined;
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.size--;
    return item;
  }

  /** The items, oldest first. */
  *[Symbol.iterator](): IterableIterator<T> {
    for (let offset = 0; offset < this.size; offset++) yield this.peek(offset);
  }

  private grow(): void {
    const ring = new Array<T | undefined>(this.size * 2 || 4).fill(undefined);
    for (let offset = 0; offset < this.size; offset++) ring[offset] = this.peek(offset);
    this.ring = ring;
    this.head = 0;
  }
}
