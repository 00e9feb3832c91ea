import { getHeapStatistics } from 'node:v8';
import { Fault } from '../error.js';
import { Fields, type Members } from './fields.js';
import type { GroupEncoder } from './groups.js';
import { inferSchema } from './infer.js';
import { copyOf, weightOf } from './kinds.js';
import type { WriteParquetOptions } from './options.js';

const usualMemory = (): number => Math.min(32 * 2 ** 20, getHeapStatistics().heap_size_limit / 32);

/** Gathers rows into one row group at a time. Without a schema, it infers one when the first group is full. */
export class Gatherer {
  /** The number of the row that is being looked at, from 1. */
  row = 0;
  private readonly maxRows: number;
  private readonly maxWeight: number;
  private members: Members | undefined;
  private sample: unknown[] = [];
  private columns: unknown[][] = [];
  private rows = 0;
  private weight = 0;

  constructor(
    private readonly name: string,
    private readonly encoder: GroupEncoder,
    { schema, rowGroupSize = 100_000, memory = usualMemory() }: WriteParquetOptions,
  ) {
    this.members = schema && new Fields(name, false).members(schema);
    this.maxRows = rowGroupSize;
    this.maxWeight = memory;
  }

  /** Gives the bytes of the group, if this row fills it. */
  add(row: unknown): Uint8Array | undefined {
    this.row++;
    this.weight += weightOf(row);
    if (this.members === undefined) this.sample.push(copyOf(row));
    else this.store(this.members, row);
    return ++this.rows < this.maxRows && this.weight < this.maxWeight ? undefined : this.flush();
  }

  /** The last group, if there is one, and the footer. */
  end(): Uint8Array[] {
    return [...(this.rows > 0 ? [this.flush()] : []), this.encoder.footer(this.members ?? this.infer())];
  }

  private store(members: Members, row: unknown): void {
    const values = members.store(row);
    for (let at = 0; at < values.length; at++) (this.columns[at] ??= []).push(values[at]);
  }

  private infer(): Members {
    const { sample } = this;
    const members = new Fields(this.name, true).members(inferSchema(sample));
    this.sample = [];
    for (this.row = 0; this.row < sample.length;) {
      this.store(members, sample[this.row++]);
      sample[this.row - 1] = undefined;
    }
    if (sample.length > 0 && members.names.length === 0)
      throw new Fault('the rows have no properties, and a file needs a column. Map them to plain objects.');
    return (this.members = members);
  }

  private flush(): Uint8Array {
    const members = this.members ?? this.infer();
    const { columns } = this;
    this.columns = [];
    this.rows = this.weight = 0;
    return this.encoder.group(members, columns);
  }
}
