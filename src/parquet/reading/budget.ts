import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { ParquetFault } from '../error.js';

const MB = 2 ** 20;
/** The part of the heap's limit that is kept for young objects. */
const YOUNG = 48 * MB;

const inMegabytes = (bytes: number): string => `${Number((bytes / MB).toPrecision(3)).toLocaleString('en')} MB`;

/** A gigabyte, or less in a small container. */
const usualLimit = (): number =>
  Math.min(1024 * MB, Math.min(process.constrainedMemory?.() || Infinity, totalmem()) / 4);

/** Counts what one row group holds, before it is allocated, so that too much is an error and no crash. */
export class MemoryBudget {
  private readonly heapLimit: number;
  private held = 0;
  private heldOnHeap = 0;

  constructor(private readonly limit = usualLimit()) {
    const heap = getHeapStatistics().heap_size_limit;
    this.heapLimit = Math.max(heap - YOUNG, heap / 4) / 2;
  }

  /** Counts buffers. A negative number gives them back. */
  take(bytes: number): void {
    if ((this.held += bytes) > this.limit) throw tooLarge(this.held, this.limit, 'raise the option memory');
  }

  takeHeap(bytes: number): void {
    if ((this.heldOnHeap += bytes) > this.heapLimit)
      throw tooLarge(this.heldOnHeap, this.heapLimit, 'give Node a larger heap with --max-old-space-size');
  }
}

function tooLarge(needed: number, limit: number, cure: string): ParquetFault {
  return new ParquetFault(
    `the row group is too large for memory: it needs ${inMegabytes(needed)} or more, and may take ${inMegabytes(limit)}. ` +
      `Read fewer columns, ${cure}, or write the file anew with smaller row groups.`,
  );
}
