import type { SchemaElement } from 'hyparquet/src/types.js';
import { asDamage, ParquetFault } from '../error.js';
import type { MemoryBudget } from './budget.js';
import type { Decompress } from './codecs.js';
import { decodeHybrid } from './hybrid.js';
import { pagesOf, type ColumnPage, type Levels } from './pages.js';
import type { ScalarDecoder } from './scalars.js';
import { valuesOf, type Values } from './values.js';

/** About what an entry of a dictionary takes on the heap, besides its text: a primitive, and a view. */
const ENTRY = { primitive: 40, view: 120 };

/** A cursor on one leaf column of a row group. It holds the dictionary and one decoded page. */
export class LeafReader {
  private pages: Generator<ColumnPage, void> | undefined = undefined;
  private budget: MemoryBudget | undefined = undefined;
  private dictionary: unknown[] = [];
  private page: ColumnPage | undefined = undefined;
  private values: Values | undefined = undefined;
  /** The page's dictionary indices, if it is dictionary-encoded. */
  private indices: Int32Array | undefined = undefined;
  private count = 0;
  private at = 0;
  private taken = 0;

  constructor(
    readonly path: string,
    /** Its place among the leaves of the file. */
    readonly index: number,
    private readonly element: SchemaElement,
    private readonly max: Levels,
    private readonly scalar: ScalarDecoder,
    /** Takes the first fault of the row that is being read. Other rows can still be read. */
    private readonly faultHolder: { fault: ParquetFault | undefined },
  ) {}

  open(chunk: Buffer, decompress: Decompress, budget: MemoryBudget): void {
    this.pages = pagesOf(chunk, this.max, decompress, budget);
    this.budget = budget;
  }

  /** Releases the column chunk. Throws if it has values left. */
  close(): void {
    if (this.hasEntry()) throw asDamage(new Error('the column has more values than rows'), this.path);
    this.pages = this.page = this.values = this.indices = undefined;
    this.dictionary = [];
  }

  /** The next entry's definition level. */
  get definition(): number {
    if (!this.hasEntry()) throw asDamage(new Error('the column has fewer values than rows'), this.path);
    const { definitions } = this.page!;
    return definitions === undefined ? 0 : definitions[this.at];
  }

  /** The next entry's repetition level, or 0 at the end. */
  get repetition(): number {
    return this.hasEntry() ? this.page!.repetitions![this.at] : 0;
  }

  read(): unknown {
    const present = this.definition === this.max.definition;
    this.at++;
    if (!present) return null;
    const { indices, scalar } = this;
    const value = indices === undefined ? this.next() : this.dictionary[indices[this.taken++]];
    if (typeof value === 'object' && value instanceof ParquetFault) return this.report(value);
    return scalar.fresh === undefined ? value : scalar.fresh(value as never);
  }

  private report(fault: ParquetFault): null {
    fault.column = this.path;
    this.faultHolder.fault ??= fault;
    return null;
  }

  /** The next value, converted, or the fault that stands for it. */
  private next(): unknown {
    try {
      const stored = this.values!();
      return this.scalar.convert === undefined ? stored : this.scalar.convert(stored as never);
    } catch (error) {
      if (error instanceof ParquetFault) return error;
      throw asDamage(error, this.path);
    }
  }

  private hasEntry(): boolean {
    return this.at < this.count || this.loadNextPage();
  }

  private loadNextPage(): boolean {
    try {
      for (let page; (page = this.pages?.next().value);) {
        if (page.isDictionary) this.loadDictionary(page);
        else if (page.count > 0) return this.load(page);
      }
      return false;
    } catch (error) {
      throw asDamage(error, this.path);
    }
  }

  private loadDictionary({ values, count }: ColumnPage): void {
    const { cut } = this.scalar;
    if (count > values.length) throw new Error('a dictionary stops short');
    const isView = cut === undefined && this.scalar.convert === undefined && this.scalar.fresh !== undefined;
    this.budget!.takeHeap(count * (isView ? ENTRY.view : ENTRY.primitive) + (cut === undefined ? 0 : values.length));
    this.values = valuesOf(values, 'PLAIN', count, this.element, cut);
    this.dictionary = Array.from({ length: count }, () => this.next());
  }

  private load(page: ColumnPage): true {
    const { count, definitions, encoding, values } = page;
    const present = definitions === undefined ? count : countOf(definitions, this.max.definition);
    this.indices = undefined;
    if (encoding?.endsWith('_DICTIONARY') && present > 0) {
      this.indices = decodeHybrid(values.subarray(1), values[0], present);
      countOf(this.indices, this.dictionary.length - 1);
    } else this.values = valuesOf(values, encoding, present, this.element, this.scalar.cut);
    this.page = page;
    this.count = count;
    this.at = this.taken = 0;
    return true;
  }
}

/** How many of the numbers are `max`. None may be more. */
function countOf(numbers: Int32Array, max: number): number {
  let count = 0;
  for (let at = 0; at < numbers.length; at++) {
    if (numbers[at] === max) count++;
    else if (numbers[at] >>> 0 > max) throw new Error('a level or an index is out of range');
  }
  return count;
}
