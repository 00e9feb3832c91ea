import type { Link } from '../kit/link.js';
import type { Outlet } from '../kit/outlet.js';
import type { Source } from '../kit/source.js';
import type { Coroutine } from './coroutine.js';
import type { Sorter } from './sorting/sorter.js';
import type { Spill } from './storage/spill.js';

const MOST_REQUESTED = 32;

export interface SpillInput<T> {
  readonly source: Source<T>;
  /** Stores an item, and returns its size in bytes. */
  take(item: T): number;
  /** The sorters that `take` adds to. */
  readonly sorters: readonly Sorter[];
  /** Whether `take` emits, so that reading waits for demand, and an error waits for the items before it. */
  readonly emits?: boolean;
}

/** Reads a source into sorters. The larger its items are, the fewer it requests at a time. */
export class SpillReader<T> {
  readonly link: Link<T>;
  private requested = 0;
  private bytes = 0;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly spill: Spill,
    private readonly input: SpillInput<T>,
  ) {
    const link = (this.link = out.link<T>());
    out.attach(input.source, link, {
      next: (item) => {
        this.bytes += input.take(item);
        if (link.outstanding === 0) out.drain();
      },
      error: input.emits ? undefined : (error) => out.error(error),
      ended: () => out.drain(),
    });
  }

  /** Reads all of the sources side by side, since they may be branches of one stream. */
  static *readAll(...readers: SpillReader<unknown>[]): Coroutine {
    while (readers.some(({ link }) => !link.closed)) {
      const reader = readers.find(({ idle }) => idle);
      if (reader === undefined) {
        yield;
        continue;
      }
      const { spill, input } = reader;
      for (const sorter of input.sorters) if (sorter.full) yield* sorter.flush();
      if (spill.shouldPause(reader.bytes)) yield* spill.pause();
      reader.request();
      readers.reverse();
    }
  }

  private get idle(): boolean {
    return !this.link.closed && this.link.outstanding === 0 && (!this.input.emits || this.out.demand > 0);
  }

  private request(): void {
    const fitting = this.bytes === 0 ? 1 : Math.ceil((this.requested * this.spill.plan.batch) / (4 * this.bytes));
    const wanted = this.input.emits ? this.out.demand : Infinity;
    this.requested = Math.min(MOST_REQUESTED, 2 * this.requested + 1, fitting, wanted);
    this.bytes = 0;
    this.link.request(this.requested);
  }
}
