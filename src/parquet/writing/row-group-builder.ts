import { getHeapStatistics } from 'node:v8';
import { MAX_DEPTH, weightOf, type ValueSizes } from '../../values/weight.js';
import { ParquetFault } from '../error.js';
import { FieldWriterFactory, type StructWriter } from './fields.js';
import type { GroupEncoder } from './groups.js';
import { inferSchema } from './infer.js';
import { copyOf } from './kinds.js';
import type { WriteParquetOptions } from './options.js';

/** What values take while their row group is held and encoded. */
const IN_GROUP: ValueSizes = { character: 1, string: 24, null: 8, bigint: 24, primitive: 24, binary: 192, object: 24 };

const usualMemory = (): number => Math.min(32 * 2 ** 20, getHeapStatistics().heap_size_limit / 32);

/** Gathers rows into one row group at a time. Without a schema, it first holds a group's worth to infer one from. */
export class RowGroupBuilder {
  /** The number of the row that is being looked at, from 1. */
  row = 0;
  private readonly maxRows: number;
  private readonly maxWeight: number;
  private members: StructWriter | undefined;
  private sample: unknown[] = [];
  private columns: unknown[][] = [];
  private rows = 0;
  private weight = 0;

  constructor(
    private readonly name: string,
    private readonly encoder: GroupEncoder,
    { schema, rowGroupSize = 100_000, memory = usualMemory() }: WriteParquetOptions,
    private readonly emit: (bytes: Uint8Array) => void,
  ) {
    this.members = schema && new FieldWriterFactory(name, false).members(schema);
    this.maxRows = rowGroupSize;
    this.maxWeight = memory;
  }

  add(row: unknown): void {
    this.row++;
    if (this.members === undefined) {
      const full = this.fills(row);
      this.sample.push(copyOf(row));
      if (full) this.infer();
      return;
    }
    // Weighed as it is stored, with a null for each column that it lacks.
    const values = this.members.store(row);
    for (let at = 0; at < values.length; at++) (this.columns[at] ??= []).push(values[at]);
    if (this.fills(values)) this.flush(this.members);
  }

  end(): void {
    const members = this.members ?? this.infer();
    if (this.rows > 0) this.flush(members);
    this.emit(this.encoder.footer(members));
  }

  /** Counts a row, and says whether the group is full with it. */
  private fills(row: unknown): boolean {
    this.weight += weightOf(row, IN_GROUP);
    if (this.weight === Infinity) throw new ParquetFault(`the row holds itself, or is nested over ${MAX_DEPTH} deep.`);
    return ++this.rows >= this.maxRows || this.weight >= this.maxWeight;
  }

  private infer(): StructWriter {
    const rest = this.sample.splice(0);
    const members = (this.members = new FieldWriterFactory(this.name, true).members(inferSchema(rest)));
    if (members.names.length === 0 && rest.length > 0) {
      this.row = 1;
      members.store(rest[0]);
      throw new ParquetFault('the rows have no properties, and a file needs a column. Map them to plain objects.');
    }
    this.row = this.rows = this.weight = 0;
    for (rest.reverse(); rest.length > 0;) this.add(rest.pop());
    return members;
  }

  private flush(members: StructWriter): void {
    const columns = this.columns.splice(0);
    this.rows = this.weight = 0;
    this.emit(this.encoder.group(members, columns));
  }
}
