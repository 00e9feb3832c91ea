import { weightOf, type ValueSizes } from '../../values/weight.js';
import type { Spill } from '../storage/spill.js';

/** What `results`, `weights` and `inputBytes` take for one key. */
const OVERHEAD = 32;
const ON_HEAP: ValueSizes = { character: 2, string: 32, null: 24, bigint: 48, primitive: 24, binary: 216, object: 72 };

/** The running results of the keys in the table, by their numbers, and about how much of the heap they take. */
export class PartialResults<R> {
  private readonly results: (R | undefined)[] = [];
  private readonly weights: number[] = [];
  private readonly inputBytes: number[] = [];
  private total = 0;
  private readonly limit: number;

  constructor(private readonly spill: Spill) {
    this.limit = spill.plan.resident / 2;
  }

  get size(): number {
    return this.results.length;
  }

  get full(): boolean {
    return this.total > this.limit;
  }

  get(number: number): R {
    return this.results[number] as R;
  }

  /** Returns a result, and drops the reference to it. */
  take(number: number): R {
    const result = this.get(number);
    if (typeof result !== 'number') this.results[number] = undefined;
    return result;
  }

  /** `number` is at most `size`. A result is weighed each time that its input has doubled, which takes linear time. */
  set(number: number, result: R, entrySize: number): void {
    const known = number < this.size;
    const weighsTheSame = known && typeof result === 'number' && typeof this.results[number] === 'number';
    this.results[number] = result;
    if (weighsTheSame) return;
    const before = known ? this.inputBytes[number] : 0;
    this.inputBytes[number] = before + entrySize;
    if (Math.clz32(before) === Math.clz32(before + entrySize)) return;
    const weighed = weightOf(result, ON_HEAP, this.limit);
    // A result that holds itself cannot be weighed, and so counts as filling all the room.
    const weight = OVERHEAD + (weighed === Infinity ? this.limit : weighed);
    const growth = weight - (known ? this.weights[number] : 0);
    this.weights[number] = weight;
    this.total += growth;
    this.spill.pages.freeBytes -= growth;
  }
}
