import { tmpdir } from 'node:os';
import { deserialize, serialize } from 'node:v8';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { naturalOrder, type Comparator } from '../../operators/folding/order.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable } from '../../streams/index.js';
import { toPath, type FilePath } from '../files/location.js';
import { Spill, type Run } from './spill.js';
import { weightOf } from './weight.js';

export interface ExternalSortOptions {
  /** About how many bytes of items to hold in memory. Default: 64 MiB. */
  memory?: number;
  /** The folder for what does not fit. Default: the system's temporary folder. */
  tempDir?: FilePath;
}

const NAME = 'externalSort';
/** The most runs that are merged at once. Each holds up to two blocks meanwhile. */
const FAN_IN = 64;
const LARGEST_BLOCK = 256 * 1024;

interface Block<T> {
  readonly items: T[];
  weight: number;
}

/** Cuts a stream into blocks of about the same weight. */
function inBlocks<T>(items: Flowable<T>, blockWeight: number): Flowable<Block<T>> {
  let block: Block<T> = { items: [], weight: 0 };
  const full = items.mapNotNull((item) => {
    const current = block;
    current.items.push(item);
    current.weight += weightOf(item);
    if (current.weight < blockWeight) return null;
    block = { items: [], weight: 0 };
    return current;
  });
  return full.concatWith(Flowable.defer(() => (block.items.length > 0 ? [block] : [])));
}

/** By `<`, all plain objects are equal, and would come out as they went in. */
function defaultOrder<T>(a: T, b: T): number {
  if (check.isPlainObject(a)) throw new TypeError(`${NAME}: objects have no order of their own. Give a comparator.`);
  return naturalOrder(a, b);
}

/** One subscriber's sort. */
class Sorter<T> {
  readonly spill: Spill<T>;
  private readonly blockWeight: number;
  private runs: Run[] = [];
  private held: T[] = [];
  private heldWeight = 0;

  constructor(
    private readonly compare: Comparator<T>,
    private readonly memory: number,
    folder: string,
  ) {
    this.spill = new Spill(folder);
    this.blockWeight = Math.min(LARGEST_BLOCK, memory / (2 * FAN_IN));
  }

  sort(items: Flowable<T>): Flowable<T> {
    return inBlocks(items, this.blockWeight)
      .concatMap((block) => this.accept(block))
      .concatWith(Flowable.defer(() => (this.runs.length === 0 ? this.takeHeld() : this.mergeAll())));
  }

  private accept({ items, weight }: Block<T>): FlowableInput<never> {
    // Copies, since a short string may be a view that keeps a long one alive, which no weighing would show.
    for (const item of deserialize(serialize(items)) as T[]) this.held.push(item);
    this.heldWeight += weight;
    return this.heldWeight < this.memory ? [] : this.spillHeld();
  }

  private takeHeld(): T[] {
    const { held, compare } = this;
    this.held = [];
    this.heldWeight = 0;
    // Array.prototype.sort puts undefined last without asking the comparator, and the merge would disagree.
    if (!held.includes(undefined as T)) return held.sort(compare);
    return [...held.keys()].sort((a, b) => compare(held[a], held[b])).map((at) => held[at]);
  }

  private spillHeld(): Flowable<never> {
    const sorted = this.takeHeld();
    // Emptied, since the finished stream stays referenced while the next run is gathered.
    return this.store(Flowable.from(sorted)).doOnComplete(() => (sorted.length = 0));
  }

  private store(sorted: Flowable<T>): Flowable<never> {
    const run: Run = { extents: [], count: 0 };
    this.runs.push(run);
    return inBlocks(sorted, this.blockWeight)
      .mapAsync(({ items }) => this.spill.write(run, items))
      .ignoreElements()
      .toFlowable();
  }

  private mergeAll(): Flowable<T> {
    const again = Flowable.defer(() => this.mergeAll());
    if (this.held.length > 0) return this.spillHeld().concatWith(again);
    if (this.runs.length <= FAN_IN) return this.merge(this.runs);
    // Neighbours are merged, and stay in their order, which keeps the sort stable.
    const groups = Flowable.from(this.runs).buffer(FAN_IN);
    this.runs = [];
    return groups.concatMap((group) => this.store(this.merge(group))).concatWith(again);
  }

  private merge(runs: Run[]): Flowable<T> {
    const itemsInBlock = Math.min(...runs.map(({ count, extents }) => Math.ceil(count / extents.length)));
    const streams = runs.map((run) => this.spill.read(run));
    return Flowable.mergeSorted(streams, this.compare, { prefetch: Math.min(DEFAULT_PREFETCH, itemsInBlock) });
  }
}

/**
 * An operator for `compose` that sorts more items than fit in memory, stably, by `compare` or else by `<`.
 * It emits copies, so items must be plain data.
 * @example readCsv('orders.csv').compose(externalSort((a, b) => Number(a.total) - Number(b.total)));
 * @remarks Reads all of its source, as fast as the disk drains. Holds about `memory` bytes, and the rest in a file.
 */
export function externalSort<T>(
  compare?: Comparator<T>,
  options?: ExternalSortOptions,
): (items: FlowableInput<T>) => Flowable<T> {
  const order = check.optionalCallback(NAME, compare) ?? defaultOrder;
  const { memory = 2 ** 26, tempDir } = check.options(NAME, options, { memory: check.size, tempDir: check.present });
  const folder = toPath(NAME, tempDir ?? tmpdir());
  return (items) => {
    const source = new Flowable(toSource(NAME, items));
    return Flowable.using(
      () => new Sorter(order, memory, folder),
      (sorter) => sorter.sort(source),
      (sorter) => sorter.spill.close(),
    );
  };
}
