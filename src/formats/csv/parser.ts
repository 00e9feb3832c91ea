import type { Bookmark } from '../parser.js';
import type { ReadContext } from '../reading.js';
import { LineParser } from '../text/line-splitter.js';
import { chooseLayout, mostCellsOf, settingsOf } from './choose-layout.js';
import { SPARE_LINES } from './layout/layout.js';
import type { CsvOptions } from './options.js';
import { RecordReader } from './records.js';
import type { CsvRow, CsvTable, RowMaker } from './rows.js';
import { Sampler } from './sampler.js';
import { TableReader, type Item } from './table-reader.js';

/** Samples the first lines, settles their layout, and then reads them and the rest by it. */
export class CsvParser extends LineParser<CsvRow | string[]> {
  /** Larger than usual, since rows are so cheap that the overhead for each piece shows. */
  readonly pieceSize = 16 * 1024;
  private readonly records: RecordReader;
  private sampler: Sampler | undefined = undefined;
  private reader: TableReader | undefined = undefined;
  /** The last item's text, and where it starts and ends. Lines below it may have been taken already. */
  text = '';
  private start = 0;
  private nextLine = 0;
  private offset = 0;

  constructor(
    reading: ReadContext,
    private readonly options: CsvOptions,
    from?: Bookmark,
  ) {
    super(reading, from);
    const mostCells = mostCellsOf(reading);
    this.records = new RecordReader(this.lines, reading.limit, mostCells);
    if (from === undefined) this.sampler = new Sampler(this.lines, settingsOf(options), !!options.guess, mostCells);
    else this.reader = new TableReader(reading, options, this.records, from.layout as CsvTable, true);
  }

  override get line(): number {
    return this.start;
  }

  get table(): CsvTable | undefined {
    return this.reader?.table;
  }

  get rows(): RowMaker | undefined {
    return this.reader?.rows;
  }

  get columns(): readonly string[] | undefined {
    return this.rows?.columns;
  }

  bookmark(): Bookmark | undefined {
    return this.nextLine === 0 ? undefined : { offset: this.offset, line: this.nextLine, layout: this.table };
  }

  next(): Item | undefined {
    const reader = this.reader ?? this.settleLayout(this.sampler!);
    if (reader === undefined) return undefined;
    const { records, lines } = this;
    let taken: string | undefined;
    if (reader.rows !== undefined && records.isIdle && !lines.ended && !this.options.unescapeFormulas) {
      if ((taken = lines.next()) === undefined) return undefined;
      const row = records.isFilled(taken) ? reader.rows.makeQuickly(taken) : undefined;
      if (row !== undefined) return this.give(row, taken, lines.line, lines.line, lines.offset);
    }
    for (let cells = records.next(taken); cells !== undefined; cells = records.next()) {
      const item = reader.read(cells);
      if (item !== undefined) return this.give(item, records.text, records.line, records.lastLine, records.offset);
    }
    return undefined;
  }

  private give(item: Item, text: string, line: number, lastLine: number, offset: number): Item {
    this.text = text;
    this.start = line;
    this.nextLine = lastLine + 1;
    this.offset = offset;
    return item;
  }

  private settleLayout(sampler: Sampler): TableReader | undefined {
    const { reading, options, records, lines } = this;
    const settled = sampler.gather() ? chooseLayout(sampler, reading, !!options.guess) : undefined;
    if (settled === undefined) return undefined;
    const { layout, suggestion } = settled;
    const { header } = layout.settings;
    const isNamed = typeof header === 'object';
    const long = !lines.ended || sampler.lines.length > SPARE_LINES;
    const table = { ...layout, long, ...(isNamed && { names: header }) };
    const advice = suggestion && { suggestion, lastLine: lines.line };
    records.replay(sampler.lines.filter(({ line }) => line >= layout.line));
    this.sampler = undefined;
    return (this.reader = new TableReader(reading, options, records, table, isNamed, advice));
  }
}
