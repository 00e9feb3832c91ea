import type { FileGauge } from '../../files/reading/progress.js';
import type { OpenFile } from '../../files/reading/sequence.js';
import type { Behaviour, Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Rejected } from '../../operators/rejecting/rejection.js';
import { checkRecords, type SchemaFailure } from '../../operators/rejecting/records.js';
import { ParquetError } from '../error.js';
import { nameOf, openTable, withLocation } from './open.js';
import type { ReadParquetOptions, RowPosition } from './options.js';
import type { ParquetTable } from './table.js';

/** Reads one file for one subscriber. Its resumable place is the number of rows read. */
export class ParquetFile implements OpenFile<number> {
  readonly items: Source<unknown>;
  readonly gauge: FileGauge = { done: 0, total: undefined };
  columns: readonly string[] | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly path: string,
    private readonly options: ReadParquetOptions,
    private row = 0,
  ) {
    const file = nameOf(path);
    const rows = producer<unknown>(name, (out) => this.emit(out));
    this.items = checkRecords<RowPosition>(name, rows, options, {
      position: () => ({ file, row: this.row }),
      refuse: (row, reason, failure) => this.refuse(row, reason, failure),
    });
  }

  place(): number {
    return this.row;
  }

  /** Progress is told in bytes, as for the other readers, by the share of the rows that has been read. */
  private measure({ file, rows }: ParquetTable): void {
    Object.defineProperties(this.gauge, {
      total: { value: file.size },
      done: { get: () => (rows === 0 ? file.size : Math.round((file.size * this.row) / rows)) },
    });
  }

  private refuse(row: unknown, reason: string, failure: Partial<SchemaFailure>): Rejected {
    const tolerant = this.options.rejects !== undefined;
    const advice = tolerant ? '' : ' To set such rows aside, give rejects.';
    // A schema's reason names the column itself.
    const place = { file: nameOf(this.path), row: this.row, column: failure.issues ? undefined : failure.column };
    const error = Object.assign(new ParquetError(this.name, place, reason + advice), failure);
    if (!tolerant) throw error;
    return new Rejected(row, error);
  }

  private emit(out: Outlet<unknown>): Behaviour {
    const { name, path } = this;
    const controller = new AbortController();
    let table: ParquetTable | undefined;
    let work: Promise<void> | undefined;
    /** The next group to load, the next row to decode, and the row with which that group starts. */
    let [next, at, end] = [0, 0, 0];
    out.onRelease(async () => {
      controller.abort();
      await work;
      await table?.file.close();
    });

    function runTask(task: Promise<void>): void {
      // After the end, a failed read concerns only rows that nobody wants.
      const fail = (error: unknown): void => {
        if (!out.closed) out.error(withLocation(error, name, path));
      };
      work = task.then(() => void (work = undefined), fail);
      void work.then(() => out.drain());
    }

    const open = async (): Promise<void> => {
      table = await openTable(name, path, this.options, controller.signal);
      this.measure(table);
      const columns = Object.keys(table.schema);
      this.columns = columns.length > 0 ? columns : undefined;
      const { groups } = table;
      while (next < groups.length && end + groups[next].rows <= this.row) at = end += groups[next++].rows;
    };

    const advance = async (table: ParquetTable): Promise<void> => {
      table.unload();
      const group = table.groups[next++];
      if (group === undefined) return table.file.close().then(() => out.complete());
      await table.load(group);
      end += group.rows;
    };

    const read = (table: ParquetTable): unknown => {
      try {
        return table.read();
      } catch (error) {
        throw withLocation(error, name, path, at + 1);
      }
    };

    return {
      start: () => runTask(open()),
      pull: () => {
        if (work !== undefined || table === undefined) return;
        // A job may resume in the middle of a group.
        while (at < end && at < this.row) {
          read(table);
          at++;
          if (out.spend()) return;
        }
        while (at < end && out.ready) {
          const row = read(table);
          const { fault } = table;
          this.row = ++at;
          out.push(fault === undefined ? row : this.refuse(row, fault.message, { column: fault.column }));
        }
        if (at === end && !out.closed && (out.ready || next === table.groups.length)) runTask(advance(table));
      },
    };
  }
}
