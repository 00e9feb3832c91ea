import { Claim } from '../../kit/discards.js';
import type { Outlet } from '../../kit/outlet.js';

/** Accounts for items that may go into several batches, or into none. One that is in no emitted batch is discarded. */
export class Claims<T> {
  private readonly batches = new Map<object, Claim<T>[]>();
  private current: Claim<T> | undefined = undefined;

  constructor(private readonly out: Outlet<unknown>) {
    out.onClose(() => this.batches.forEach((claims) => claims.forEach((claim) => claim.letGo())));
  }

  /** Runs `cut`, which puts `item` into its batches. */
  during(item: T, cut: (item: T) => void): void {
    const claim = (this.current = new Claim(item, this.out.onDiscard));
    cut(item);
    claim.letGo();
  }

  hold(batch: object): void {
    if (this.out.closed) return;
    if (!this.batches.has(batch)) this.batches.set(batch, []);
    this.batches.get(batch)!.push(this.current!.hold());
  }

  pass(batch: object): void {
    this.batches.get(batch)?.forEach((claim) => claim.pass());
    this.batches.delete(batch);
  }
}
