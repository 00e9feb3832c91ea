import type { SchemaTree } from 'hyparquet/src/types.js';
import { describe } from '../../protocol/errors.js';
import { asDamage, ParquetFault } from '../error.js';
import type { ParquetSchema } from '../types.js';
import { MemoryBudget } from './budget.js';
import { loadDecompressor } from './codecs.js';
import { fieldOf, struct, type FieldReader, type LeafField } from './fields.js';
import { readFooter, rowsIn, type Footer, type RowGroup } from './footer.js';
import { LeafReader } from './leaf.js';
import type { ReadParquetOptions } from './options.js';
import { scalarOf } from './scalars.js';
import { readRanges, type RandomAccessFile } from './storage.js';

const leavesOf = (node: SchemaTree): SchemaTree[] =>
  node.children.flatMap((c) => (c.children.length ? leavesOf(c) : c));

const SHOWN = 20;

function columnsOf({ children }: SchemaTree, wanted: readonly string[] | undefined): SchemaTree[] {
  // A file that was written from no rows has no columns to be asked for.
  if (wanted === undefined || children.length === 0) return children;
  const names = children.map(({ element }) => element.name);
  return wanted.flatMap((name) => {
    if (names.includes(name)) return children.filter(({ element }) => element.name === name);
    const shown = names.slice(0, SHOWN).map(describe).join(', ') + (names.length > SHOWN ? ' and more' : '');
    throw new ParquetFault(`there is no such column. The file has ${shown}.`, name);
  });
}

/** The chosen columns of a file, of which one row group is loaded at a time. */
export class ParquetTable {
  /** Set by `read`, for a row with a value that cannot be given exactly. */
  fault: ParquetFault | undefined = undefined;
  readonly groups: readonly RowGroup[];
  private readonly row: FieldReader;

  constructor(
    readonly file: RandomAccessFile,
    { root, groups }: Footer,
    private readonly options: ReadParquetOptions,
  ) {
    const indices = new Map(leavesOf(root).map((node, index) => [node, index]));
    const leafField: LeafField = (node, max) => {
      const scalar = scalarOf(node.element, options.timestamps ?? 'date');
      const leaf = new LeafReader(node.path.join('.'), indices.get(node)!, node.element, max, scalar, this);
      return { type: scalar.type, leaves: [leaf], read: () => leaf.read() };
    };
    const top = { definition: 0, repetition: 0 };
    this.row = struct(
      columnsOf(root, options.columns).map((node) => [node.element.name, fieldOf(node, top, leafField)]),
    );
    this.groups = groups;
  }

  static async open(file: RandomAccessFile, options: ReadParquetOptions): Promise<ParquetTable> {
    const footer = await readFooter(file);
    try {
      return new ParquetTable(file, footer, options);
    } catch (error) {
      throw asDamage(error);
    }
  }

  get schema(): ParquetSchema {
    return (this.row.type as { struct: ParquetSchema }).struct;
  }

  get rows(): number {
    return rowsIn(this.groups);
  }

  async load(group: RowGroup): Promise<void> {
    const { leaves } = this.row;
    const chunks = leaves.map((leaf) => group.chunks[leaf.index]);
    const budget = new MemoryBudget(this.options.memory);
    budget.take(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    const decompressors = await Promise.all(chunks.map(({ codec }) => loadDecompressor(codec)));
    const bytes = await readRanges(this.file, chunks);
    leaves.forEach((leaf, at) => leaf.open(bytes[at], decompressors[at], budget));
  }

  /** The next row of the loaded group. */
  read(): unknown {
    this.fault = undefined;
    return this.row.read();
  }

  /** Lets go of a group whose rows have all been read. */
  unload(): void {
    for (const leaf of this.row.leaves) leaf.close();
  }
}
