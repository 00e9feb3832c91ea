import type { Rejected } from '../../operators/rejecting/rejection.js';
import type { Suggestion } from '../format-error.js';
import type { Bookmark } from '../parser.js';
import type { Reading } from '../reading.js';
import { LineParser } from '../text/line-splitter.js';
import { END_MARK } from './dialect.js';
import { missingColumn, neverClosed, QUOTE_FAULTS, tooWide, wrongWidth } from './faults.js';
import { unescaped } from './formulas.js';
import { SPARE_LINES } from './layout/layout.js';
import { faultOf, remedyFor, type Fault } from './layout/remedies.js';
import { columnNames } from './names.js';
import type { CsvOptions } from './options.js';
import { RecordReader } from './records.js';
import { RowMaker, type CsvRow, type Table } from './rows.js';
import { Sampler } from './sampler.js';
import { mostCellsOf, settingsOf, settle } from './settle.js';
import type { Flaw } from './tokenizer.js';

type Item = CsvRow | string[] | Rejected;

export class CsvParser extends LineParser<CsvRow | string[]> {
  table: Table | undefined = undefined;
  rows: RowMaker | undefined = undefined;
  private readonly records: RecordReader;
  private sampler: Sampler | undefined;
  /** How many cells a row has that needs no second look; none before the first row has been read. */
  private width = -1;
  /** What would settle the faults of the lines that were sampled. */
  private advice: Suggestion | undefined = undefined;
  private sampledTo = 0;
  /** The line of the last row, if that was made without `records`. */
  private quick: string | undefined = undefined;
  private readonly unescapes: boolean;
  /** Where the last item starts and ends. Lines below it may have been taken for a record that is not yet whole. */
  private start = 0;
  private offset = 0;
  private nextLine = 0;

  constructor(
    reading: Reading,
    private readonly options: CsvOptions,
    from?: Bookmark,
  ) {
    super(reading, from);
    this.records = new RecordReader(this.lines, reading.limit, mostCellsOf(reading));
    this.unescapes = options.unescapeFormulas ?? false;
    const table = from?.layout as Table | undefined;
    if (table === undefined) {
      this.sampler = new Sampler(this.lines, settingsOf(options), options.guess ?? false, mostCellsOf(reading));
    } else this.begin(table);
  }

  override get line(): number {
    return this.start;
  }

  get text(): string {
    return this.quick ?? this.records.text;
  }

  get columns(): readonly string[] | undefined {
    return this.rows?.columns;
  }

  get delimiter(): string | undefined {
    return this.table?.settings.delimiter;
  }

  bookmark(): Bookmark | undefined {
    return this.nextLine === 0 ? undefined : { offset: this.offset, line: this.nextLine, layout: this.table };
  }

  next(): Item | undefined {
    if (this.sampler !== undefined && !this.settleLayout(this.sampler)) return undefined;
    const { records, lines, rows } = this;
    let taken: string | undefined;
    if (rows !== undefined && records.isIdle && !lines.ended && !this.unescapes) {
      if ((taken = lines.next()) === undefined) return undefined;
      const row = records.isFilled(taken) ? rows.makeQuickly(taken) : undefined;
      this.quick = taken;
      if (row !== undefined) return this.give(row, lines.line, lines.line, lines.offset);
    }
    this.quick = undefined;
    for (let cells = records.next(taken); cells !== undefined; cells = records.next()) {
      const { text, line, lastLine, offset } = records;
      const isUsual = typeof cells !== 'string' && cells.length === this.width && line === lastLine;
      const item = isUsual && records.isFilled(text) ? this.itemOf(cells as string[]) : this.examine(cells);
      if (item !== undefined) return this.give(item, line, lastLine, offset);
    }
    return undefined;
  }

  private give(item: Item, line: number, lastLine: number, offset: number): Item {
    this.start = line;
    this.nextLine = lastLine + 1;
    this.offset = offset;
    return item;
  }

  private settleLayout(sampler: Sampler): boolean {
    if (!sampler.gather()) return false;
    const { layout, advice } = settle(sampler, this.reading, this.options.guess ?? false);
    const { header } = layout.settings;
    const table = { ...layout, long: !this.lines.ended || sampler.lines.length > SPARE_LINES };
    this.sampler = undefined;
    this.advice = advice;
    this.sampledTo = this.lines.line;
    this.records.replay(sampler.lines.filter(({ line }) => line >= layout.line));
    if (typeof header === 'object') this.begin({ ...table, names: header });
    else this.use(table);
    return true;
  }

  private use(table: Table): void {
    this.table = table;
    this.records.use(table.settings);
    if (table.names !== undefined) this.rows = new RowMaker(table.names, this.options.columns, table);
  }

  /** Starts on the rows, once their width and names are known. */
  private begin(table: Table): void {
    const { records, options, reading } = this;
    const missing = table.names && options.columns?.find((column) => !table.names!.includes(column));
    if (missing !== undefined) throw reading.fault(records.line, missingColumn(missing, table.names!), records.text);
    this.use(table);
    this.width = table.width;
  }

  private itemOf(cells: string[]): CsvRow | string[] {
    if (this.unescapes) cells = cells.map(unescaped);
    return this.rows === undefined ? cells : this.rows.make(cells);
  }

  /** A record that may be empty, the header, or faulty. */
  private examine(cells: string[] | Flaw | 'long'): Item | undefined {
    const { records } = this;
    if (typeof cells === 'string') return this.refuse(cells, 0);
    if (records.isEmpty(cells)) {
      const { width, settings } = this.table!;
      const isRow = (this.width > 0 || settings.header === false) && (cells.length > 1 || width === 1);
      if (!this.options.keepEmptyRows || !isRow || records.text === END_MARK) return undefined;
      if (width > 0) fitTo(width, cells);
    }
    if (this.width < 0 && this.readFirst(cells) === 'header') return undefined;
    const table = this.table!;
    const fault = faultOf(cells, records.text, table);
    if (fault !== undefined) return this.refuse(fault, cells.length);
    if (!table.settings.ragged || cells.length < table.width) fitTo(table.width, cells);
    return this.itemOf(cells);
  }

  private readFirst(cells: string[]): 'header' | 'row' {
    const table = { ...this.table!, width: cells.length };
    const isHeader = table.settings.header !== false;
    const header = this.unescapes ? cells.map(unescaped) : cells;
    this.begin(isHeader ? { ...table, names: columnNames(header) } : table);
    return isHeader ? 'header' : 'row';
  }

  /** With `guess`, takes the remedy and has the record read again. */
  private refuse(fault: Fault | 'long', count: number): Rejected | undefined {
    const { reading, records } = this;
    const table = this.table!;
    const { text, line } = records;
    if (fault === 'wide') throw reading.fault(line, tooWide(records.mostCells));
    const remedy = remedyFor(fault === 'long' ? 'open' : fault, text, table);
    if (remedy !== undefined && this.options.guess) {
      this.use({ ...table, settings: { ...table.settings, ...remedy } });
      return void records.putBack();
    }
    const suggestion = remedy && (line <= this.sampledTo ? (this.advice ?? remedy) : remedy);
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
