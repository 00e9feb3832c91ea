import type { PartAttempt } from '../checkpoint/journal.js';

export interface PartLimits {
  readonly maxSize: number;
  readonly every: number;
}

/** The journal is written about this often, in milliseconds, however fast the items come. */
const STRIDE_TIME = 2;

/**
 * Decides where a part ends. A part that is repeated after a kill must have every item that the work saw before. So its
 * reach, the number of items that the work may have seen, is recorded ahead: item by item for a slow source, and in
 * growing strides for a fast one.
 */
export class PartBoundary {
  /** How many items and rejects the part has been given. */
  taken = 0;
  items = 0;
  /** Whether the part is to end as soon as it may. */
  private due = false;
  private reach = 0;
  private stride = 1;
  private readonly began = performance.now();
  private lastStepAt = -Infinity;

  constructor(
    private readonly limits: PartLimits,
    private readonly earlier: PartAttempt,
    private readonly record: (reach: number) => void,
  ) {}

  /** The most items that may still be requested for the part. */
  get room(): number {
    const { size } = this.earlier;
    return size === undefined ? this.limits.maxSize - this.items : size - this.taken;
  }

  /** How many items to request even if fewer are wanted. It is small beside what the source gives in a stride. */
  get batch(): number {
    return this.stride >> 3;
  }

  get full(): boolean {
    const { size, reach = 0 } = this.earlier;
    if (size !== undefined) return this.taken >= size;
    return this.items >= this.limits.maxSize || (this.due && this.taken >= Math.max(1, reach));
  }

  endEarly(): void {
    this.due = true;
  }

  count(isItem: boolean): void {
    if (isItem) this.items++;
    if (++this.taken > this.reach) this.step();
  }

  private step(): void {
    const now = performance.now();
    const took = now - this.lastStepAt;
    this.stride = took < STRIDE_TIME ? 2 * this.stride : Math.max(1, Math.floor((this.stride * STRIDE_TIME) / took));
    this.lastStepAt = now;
    // A synchronous source may keep the job's timer from firing.
    if (now - this.began >= this.limits.every) this.endEarly();
    this.reach = this.taken - 1 + this.stride;
    // Within an earlier attempt's reach nothing is added, or each kill would make the part longer.
    if (this.taken <= (this.earlier.reach ?? 0)) this.reach = Math.min(this.reach, this.earlier.reach!);
    else this.record(this.reach);
  }
}
