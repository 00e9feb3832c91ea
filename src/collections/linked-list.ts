export interface ListNode<T> {
  readonly value: T;
  previous: ListNode<T> | undefined;
  next: ListNode<T> | undefined;
}

export const listNode = <T>(value: T): ListNode<T> => ({ value, previous: undefined, next: undefined });

/** A doubly linked list. Unlike a `Set`, it finds its first value at once however many have been removed. */
export class LinkedList<T> {
  first: ListNode<T> | undefined = undefined;
  private last: ListNode<T> | undefined = undefined;

  /** Appends a node that is in no list. */
  push(node: ListNode<T>): void {
    node.previous = this.last;
    if (this.last === undefined) this.first = node;
    else this.last.next = node;
    this.last = node;
  }

  /** Removes a node that is in this list. */
  remove(node: ListNode<T>): void {
    const { previous, next } = node;
    if (previous === undefined) this.first = next;
    else previous.next = next;
    if (next === undefined) this.last = previous;
    else next.previous = previous;
    node.previous = node.next = undefined;
  }

  toArray(): T[] {
    const values: T[] = [];
    for (let node = this.first; node !== undefined; node = node.next) values.push(node.value);
    return values;
  }
}
