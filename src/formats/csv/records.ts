import type { LineSplitter } from '../text/line-splitter.js';
import { detached, TextBuilder } from '../text/text.js';
import { END_MARK, isBlank, LINE_BREAK, quoteOf, type CsvSettings } from './dialect.js';
import { Tokenizer, type TokenizerFault } from './tokenizer.js';

/** A line that has been taken from the input and is yet to be read; or several, that have been put back. */
export interface Line {
  readonly text: string;
  readonly line: number;
  readonly breakBefore: string;
  /** How much of the input stands before the end of its text, and before the end of its line break. */
  readonly end: number;
  readonly offset: number;
}

/** DOS ends a file with Ctrl-Z. */
export function withoutEndMark(lastLine: string): string {
  let end = lastLine.length;
  while (lastLine[end - 1] === END_MARK) end--;
  return lastLine.slice(0, end);
}

/** Joins lines into records, and cuts those into cells. Each line is cut at most twice. */
export class RecordReader {
  /** The record that was given last, its first and last lines, and where it ends. */
  text = '';
  line = 0;
  lastLine = 0;
  offset = 0;
  private end = 0;
  private settings: CsvSettings = {};
  private tokenizer!: Tokenizer;
  private comment: string | undefined = undefined;
  private delimiterCode = 0;
  private quoteCode = 0;
  private breakBefore = '';
  /** Lines that come before those of the input, the next one last. */
  private held: Line[] = [];
  /** The lines so far of a record with an open quote. */
  private readonly open = new TextBuilder();

  constructor(
    private readonly lines: LineSplitter,
    private readonly limit: number,
    readonly mostCells: number,
  ) {}

  use(settings: CsvSettings): void {
    this.settings = settings;
    this.tokenizer = new Tokenizer(settings, this.mostCells);
    this.comment = settings.comment;
    this.delimiterCode = settings.delimiter!.charCodeAt(0);
    this.quoteCode = quoteOf(settings).charCodeAt(0) || 0;
  }

  replay(lines: readonly Line[]): void {
    this.held = lines.toReversed();
  }

  /** Has the last record read again, perhaps as several. */
  putBack(): void {
    const { text, line, end, offset } = this;
    this.held.push({ text, line, breakBefore: '', end, offset });
  }

  /** `taken` is a line that the caller has just had from the input. `'long'` is a quote still open at the limit. */
  next(taken?: string): string[] | TokenizerFault | 'long' | undefined {
    const { open, tokenizer } = this;
    const first = taken === undefined ? this.nextLine() : this.noted(taken);
    for (let text = first; text !== undefined; text = this.nextLine()) {
      if (open.length > 0) {
        open.add(this.breakBefore + text);
        if (open.length > this.limit) return this.giveUp('long');
        if (tokenizer.closes(text)) return tokenizer.tokenize((this.text = open.take()));
      } else if (this.comment === undefined || !text.startsWith(this.comment)) {
        this.line = this.lastLine;
        const cells = tokenizer.tokenize((this.text = detached(text)));
        if (cells !== 'open') return cells;
        open.add(text);
      }
    }
    return open.length > 0 && this.lines.whole ? this.giveUp('open') : undefined;
  }

  /** Whether the next line of the input starts a record. */
  get isIdle(): boolean {
    return this.held.length === 0 && this.open.length === 0;
  }

  /** Whether the first or last character of a line shows that it is no row of empty cells. */
  isFilled(text: string): boolean {
    if (text.length < 2) return false;
    const at = text.charCodeAt(0) === this.quoteCode ? 1 : 0;
    return (
      this.isContent(text, at) || (this.settings.delimiter!.length === 1 && this.isContent(text, text.length - 1 - at))
    );
  }

  private isContent(text: string, at: number): boolean {
    const code = text.charCodeAt(at);
    return code > 32 && code !== this.delimiterCode && code !== this.quoteCode && (code < 128 || !isBlank(text[at]));
  }

  /** Quotes on only some blank cells, as in `"",,`, are how a writer says that it means the row. */
  isEmpty(cells: readonly string[]): boolean {
    const { text, settings } = this;
    const quote = quoteOf(settings);
    if (!cells.every(isBlank)) return text === END_MARK;
    if (quote === '' || !text.includes(quote)) return true;
    return cells.length > 1 && text === cells.map(() => quote + quote).join(settings.delimiter);
  }

  private giveUp<F>(flaw: F): F {
    this.text = this.open.take();
    return flaw;
  }

  private nextLine(): string | undefined {
    if (this.held.length > 0) return this.heldLine(this.held.pop()!);
    const text = this.lines.next();
    return text === undefined ? undefined : this.noted(text);
  }

  private noted(text: string): string {
    const { lines } = this;
    this.lastLine = lines.line;
    this.breakBefore = lines.breakBefore;
    this.offset = lines.offset;
    this.end = lines.offset - lines.lineBreak.length;
    return lines.ended ? withoutEndMark(text) : text;
  }

  private heldLine(held: Line): string {
    const { text, line, end, offset } = held;
    const found = LINE_BREAK.exec(text);
    const rest = found === null ? '' : text.slice(found.index + found[0].length);
    if (found !== null) this.held.push({ ...held, text: rest, line: line + 1, breakBefore: found[0] });
    this.lastLine = line;
    this.breakBefore = held.breakBefore;
    this.offset = found === null ? offset : end - rest.length;
    this.end = found === null ? end : this.offset - found[0].length;
    return text.slice(0, found?.index);
  }
}
