import { Queue } from '../../kit/queue.js';
import type { Rejected } from '../../operators/rejecting/rejection.js';
import { describe } from '../../protocol/errors.js';
import { LineParser } from '../text/line-splitter.js';
import type { Reading } from '../reading.js';
import { detached, TextBuilder } from '../text/text.js';
import { cellSplitter, columnNames, isBlank, type Cells } from './cells.js';
import type { CsvOptions } from './decode.js';
import { detectLayout, isPlain, type Known } from './layout.js';
import { RowMaker, type CsvRow } from './rows.js';

/** The layout is judged from this many lines, or as many as reach this many characters. */
const SAMPLE_LINES = 40;
const SAMPLE_LENGTH = 256 * 1024;
const SEP_LINE = /^"?sep=([^"])"?[,;\t|\s]*$/i;

interface Line {
  readonly text: string;
  readonly line: number;
  readonly breakBefore: string;
}

export class CsvParser extends LineParser<CsvRow | string[]> {
  delimiter: string | undefined;
  rows: RowMaker | undefined = undefined;
  private split: ((record: string) => Cells) | undefined = undefined;
  private readonly sample: Line[] = [];
  private readonly replay = new Queue<Line>();
  private width = 0;
  private spare = 0;
  /** The record being read, the line on which it starts, and its lines so far while a quote is open. */
  private text = '';
  private start = 0;
  private readonly open = new TextBuilder();

  constructor(
    reading: Reading,
    private readonly options: CsvOptions,
  ) {
    super(reading);
    this.delimiter = options.delimiter;
    if (typeof options.header === 'object') this.name(options.header);
  }

  next(): CsvRow | string[] | Rejected | undefined {
    if (this.split === undefined && !this.settleLayout()) return undefined;
    for (;;) {
      const cells = this.nextCells();
      if (cells === undefined) return undefined;
      if (typeof cells === 'string')
        return this.reject(`${QUOTE_FAULTS[cells]} If the file does not quote its cells, set quotes: false.`);
      else if (isBlank(cells[0]) && this.isEmptyRow(cells)) continue;
      else if (this.width === 0 && this.options.header !== false) this.name(columnNames(cells));
      else if (cells.length === (this.width ||= cells.length)) return this.rows?.make(cells) ?? cells;
      else return this.reject(this.wrongWidth(cells.length));
    }
  }

  private settleLayout(): boolean {
    const { header, skipLines, quotes = true } = this.options;
    const known = (): Known => ({
      delimiter: this.delimiter,
      titles: skipLines === undefined && (header ?? true) === true,
      presumedHeader: header === undefined,
    });
    const seen = (text: string): string => (quotes ? text : text.replaceAll('"', "'"));
    const texts = (): string[] => this.sample.map(({ text }) => seen(text.slice(0, SAMPLE_LENGTH)));
    const suffices = (): boolean =>
      this.sample.length >= SAMPLE_LINES ||
      this.sample.reduce((sum, { text }) => sum + text.length, 0) >= SAMPLE_LENGTH ||
      (this.sample.length === 2 && isPlain(texts(), known())) ||
      (this.sample.length === 1 && this.delimiter !== undefined && !known().titles && !known().presumedHeader);
    try {
      while (!suffices() && this.sampleLine());
      if (!suffices() && !this.lines.ended) return false;
    } catch {
      // A line that is too long fails again when its turn comes, after the rows above it.
    }
    const { delimiter, spaced, skip, spare, doubt } = detectLayout(texts(), known());
    if (doubt !== undefined) throw this.reading.fault(this.sample[skip].line, doubt, this.sample[skip].text);
    for (const line of this.sample.splice(0).slice(skip)) this.replay.push(line);
    this.delimiter = delimiter;
    this.spare = spare;
    this.split = cellSplitter(delimiter, { quotes, spaced });
    return true;
  }

  private sampleLine(): boolean {
    const text = this.lines.next();
    if (text === undefined) return false;
    const { line, breakBefore } = this.lines;
    const announced = line === 1 ? SEP_LINE.exec(text)?.[1] : undefined;
    if (announced !== undefined) this.delimiter ??= announced;
    else if (line > (this.options.skipLines ?? 0) && (this.sample.length > 0 || !isBlank(text))) {
      this.sample.push({ text, line, breakBefore });
    }
    return true;
  }

  /** The cells of the next record, which may span lines. Each line is parsed at most twice. */
  private nextCells(): Cells | undefined {
    const { open, lines, replay } = this;
    for (;;) {
      const replayed = replay.size > 0 ? replay.shift() : undefined;
      const text = replayed === undefined ? lines.next() : replayed.text;
      if (text === undefined) {
        if (open.length === 0 || !lines.whole) return undefined;
        this.text = open.take();
        return 'open';
      }
      if (open.length === 0) {
        this.start = replayed === undefined ? lines.line : replayed.line;
        const cells = this.split!((this.text = detached(text)));
        if (cells !== 'open') return cells;
        open.add(text);
        continue;
      }
      open.add((replayed ?? lines).breakBefore + text);
      if (open.length > this.reading.limit) throw this.reading.tooLong(this.start, 'Is a closing quote missing? ');
      if (text.includes('"') && this.split!(`"${text}`) !== 'open') return this.split!((this.text = open.take()));
    }
  }

  /** Quotes on only some blank cells, as in `"",,`, are how a writer says that it means the row. */
  private isEmptyRow(cells: string[]): boolean {
    if (!cells.every(isBlank)) return false;
    return !this.text.includes('"') || (cells.length > 1 && this.text === cells.map(() => '""').join(this.delimiter));
  }

  private name(names: readonly string[]): void {
    this.rows = new RowMaker(names, this.spare);
    this.width = names.length;
  }

  private wrongWidth(count: number): string {
    const cells = `${count} ${count === 1 ? 'cell' : 'cells'} when cut at ${describe(this.delimiter)}`;
    const model = this.rows === undefined ? 'the first row' : 'the header';
    const early =
      this.start > SAMPLE_LINES ? '' : ' If the table starts further down, set skipLines; or set delimiter.';
    const single = this.width === 1 ? ' For one column, give a delimiter that is not in the file.' : '';
    return `the row has ${cells}, but ${model} has ${this.width}.${early}${single}`;
  }

  private reject(reason: string): Rejected {
    // Skipping a bad header would make the first row of data the header.
    if (this.width === 0 && this.options.header !== false) throw this.reading.fault(this.start, reason, this.text);
    return this.reading.rejected(this.start, reason, this.text);
  }
}

const QUOTE_FAULTS = {
  open: 'a quote is opened and never closed.',
  stray: 'text follows a closing quote. A quote inside a quoted cell must be doubled.',
};
