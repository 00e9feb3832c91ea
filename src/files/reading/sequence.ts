import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { describe } from '../../protocol/errors.js';
import type { FileGauge, ReadProgress } from './progress.js';

/** One file, as one subscriber reads it. */
export interface OpenFile<Place> {
  /** Its items, with a `Rejected` in place of each bad record if the reader has `rejects`. */
  readonly items: Source<unknown>;
  /** Just after the record that was read last, or `undefined` for the start of the file. */
  place(): Place | undefined;
  /** The names that its records have, once they are known. */
  readonly columns?: readonly string[] | undefined;
  /** Kept up to date as it is read. */
  readonly gauge?: FileGauge;
  /** Makes the error for columns that differ from the first file's. `common` are those that both have. */
  mismatch?(reason: string, common: readonly string[]): Error;
}

interface FileColumns {
  readonly path: string;
  readonly columns: readonly string[];
}

/** A place in a set of files. */
export interface SequencePlace<Place> {
  /** How many files are done. */
  readonly index: number;
  readonly within?: Place | undefined;
  /** The first file that had columns or records. */
  readonly first?: FileColumns | undefined;
}

/** Opens one subscriber's files in turn, and knows its place in them. */
export class FileSequence<Place> {
  private index: number;
  private first: FileColumns | undefined;
  private file: OpenFile<Place> | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly open: (path: string, from: Place | undefined) => OpenFile<Place>,
    readonly progress: ReadProgress,
    private readonly from: SequencePlace<Place> = { index: 0 },
  ) {
    this.index = from.index;
    this.first = from.first;
  }

  /** Just after the record that was read last. */
  place(): SequencePlace<Place> {
    const { index, file, first, from } = this;
    if (file === undefined) return from;
    return { index, within: file.place() ?? (index === from.index ? from.within : undefined), first };
  }

  /** Opens the next file, and gives its items. */
  read(path: string): Source<unknown> {
    const resumed = this.file === undefined;
    if (!resumed) this.index++;
    this.file = this.open(path, resumed ? this.from.within : undefined);
    this.progress.startFile(this.index, this.file.gauge);
    return this.file.items;
  }

  /** Like `read`, and fails if the file's columns are not those of the first file. */
  readNext(path: string): Source<unknown> {
    return operator<unknown, unknown>(this.name, this.read(path), (out) => {
      let compared = false;
      const compare = (unnamed?: readonly []): void => {
        compared = true;
        this.compare(path, this.file!.columns ?? unnamed, this.file!);
      };
      return {
        next(item) {
          // Records without names, as a guess may give, must not mix with those that have them.
          if (!compared) compare([]);
          out.push(item);
        },
        complete() {
          if (!compared) compare();
          out.complete();
        },
        // If the first record fails and the columns differ, they are the likely cause, so they are reported.
        error(error) {
          out.attempt(() => compared || compare());
          if (!out.closed) out.error(error);
        },
      };
    });
  }

  private compare(path: string, columns: readonly string[] | undefined, { mismatch }: OpenFile<Place>): void {
    if (columns === undefined) return;
    const first = (this.first ??= { path, columns: [...columns] });
    const [own, theirs] = [new Set(columns), new Set(first.columns)];
    const lacking = first.columns.filter((column) => !own.has(column));
    const extra = columns.filter((column) => !theirs.has(column));
    if (lacking.length + extra.length === 0) return;
    const differences = [...listed('lacks', lacking), ...listed('adds', extra)].join(' and ');
    const common = first.columns.filter((column) => own.has(column));
    const advice = common.length > 0 ? 'Give columns, to read those that all files have.' : 'Read the files apart.';
    const reason = `its columns differ from those of ${first.path}: it ${differences}. ${advice}`;
    throw mismatch?.(reason, common) ?? new Error(`${this.name}: ${path}: ${reason}`);
  }
}

const SHOWN_COLUMNS = 5;

function listed(verb: string, columns: readonly string[]): string[] {
  const more = columns.length > SHOWN_COLUMNS ? ` (and ${columns.length - SHOWN_COLUMNS} more)` : '';
  return columns.length === 0 ? [] : [`${verb} ${columns.slice(0, SHOWN_COLUMNS).map(describe).join(', ')}${more}`];
}
