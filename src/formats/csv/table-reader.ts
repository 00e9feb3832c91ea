import type { Rejected } from '../../operators/rejecting/rejection.js';
import type { Suggestion } from '../format-error.js';
import type { ReadContext } from '../reading.js';
import { END_MARK } from './dialect.js';
import { unescaped } from './formulas.js';
import { faultOf, type CsvFault } from './layout/faults.js';
import { remedyFor } from './layout/remedies.js';
import { columnNames } from './names.js';
import type { CsvOptions } from './options.js';
import { missingColumn, neverClosed, QUOTE_FAULTS, tooWide, wrongWidth } from './reasons.js';
import type { RecordReader } from './records.js';
import { RowMaker, type CsvRow, type CsvTable } from './rows.js';
import type { TokenizerFault } from './tokenizer.js';

export type Item = CsvRow | string[] | Rejected;

/** The options that would fix the faults in the sampled lines, which end at `lastLine`. */
export interface Advice {
  readonly suggestion: Suggestion;
  readonly lastLine: number;
}

/** Turns the records of a table whose layout is known into a header, rows and errors. */
export class TableReader {
  rows: RowMaker | undefined = undefined;
  /** The number of cells in a regular row, or -1 before the first record. */
  private width = -1;

  /** `begun` says that no header is to come. */
  constructor(
    private readonly reading: ReadContext,
    private readonly options: CsvOptions,
    private readonly records: RecordReader,
    public table: CsvTable,
    begun: boolean,
    private readonly advice?: Advice,
  ) {
    if (begun) this.begin(table);
    else this.use(table);
  }

  /** The item for the record that `records` has just returned, or `undefined` for a header or an empty row. */
  read(cells: string[] | TokenizerFault | 'long'): Item | undefined {
    const { records } = this;
    if (typeof cells === 'string') return this.refuse(cells, 0);
    const isUsual = cells.length === this.width && records.line === records.lastLine;
    return isUsual && records.isFilled(records.text) ? this.rowOf(cells) : this.examine(cells);
  }

  private use(table: CsvTable): void {
    this.table = table;
    this.records.use(table.settings);
    if (table.names !== undefined) this.rows = new RowMaker(table.names, this.options.columns, table);
  }

  private begin(table: CsvTable): void {
    const { records, options, reading } = this;
    const { names } = table;
    const missing = names && options.columns?.find((column) => !names.includes(column));
    if (missing !== undefined) throw reading.fault(records.line, missingColumn(missing, names!), records.text);
    this.use(table);
    this.width = table.width;
  }

  private textsOf(cells: string[]): string[] {
    return this.options.unescapeFormulas ? cells.map(unescaped) : cells;
  }

  private rowOf(cells: string[]): CsvRow | string[] {
    return this.rows === undefined ? this.textsOf(cells) : this.rows.make(this.textsOf(cells));
  }

  private examine(cells: string[]): Item | undefined {
    const { records } = this;
    const { width, settings } = this.table;
    const isHeader = this.width < 0 && settings.header !== false;
    if (records.isEmpty(cells)) {
      // A blank line is a row only in a table of one column.
      const isRow = !isHeader && (cells.length > 1 || width === 1) && records.text !== END_MARK;
      if (!this.options.keepEmptyRows || !isRow) return undefined;
      if (width > 0) fitTo(width, cells);
    }
    if (this.width < 0) {
      this.begin({ ...this.table, width: cells.length, ...(isHeader && { names: columnNames(this.textsOf(cells)) }) });
      if (isHeader) return undefined;
    }
    const fault = faultOf(cells, records.text, this.table);
    if (fault !== undefined) return this.refuse(fault, cells.length);
    if (!settings.ragged || cells.length < this.width) fitTo(this.width, cells);
    return this.rowOf(cells);
  }

  /** Rejects a faulty record. With `guess`, applies the suggested options instead and has it read again. */
  private refuse(fault: CsvFault | 'long', count: number): Rejected | undefined {
    const { reading, records, table, advice } = this;
    const { text, line } = records;
    if (fault === 'wide') throw reading.fault(line, tooWide(records.mostCells));
    const remedy = remedyFor(fault === 'long' ? 'open' : fault, text, table);
    if (remedy !== undefined && this.options.guess) {
      this.use({ ...table, settings: { ...table.settings, ...remedy } });
      return void records.putBack();
    }
    const suggestion = remedy && advice && line <= advice.lastLine ? advice.suggestion : remedy;
    if (fault === 'long') throw reading.fault(line, neverClosed(reading.limit), undefined, suggestion);
    const reason = fault === 'width' ? wrongWidth(count, table) : QUOTE_FAULTS[fault];
    // Skipping a bad header would make the first row of data the header.
    if (this.width < 0 && table.settings.header !== false) throw reading.fault(line, reason, text, suggestion);
    return reading.rejected(line, reason, text, suggestion);
  }
}

function fitTo(width: number, cells: string[]): void {
  while (cells.length < width) cells.push('');
  cells.length = width;
}
