import type { Rejected } from '../../operators/rejecting/rejection.js';
import type { Bookmark, Parser } from '../parser.js';
import type { ReadContext } from '../reading.js';
import { TextBuilder } from './text.js';

/** Cuts text at LF, CRLF and CR, in any mixture. The lines that it gives are views of their chunk. */
export class LineSplitter {
  /** The number of the line that was given last. */
  line: number;
  /** How much text stands before the end of that line, its line break included. */
  offset = 0;
  /** What ended that line. A CR at the end of a chunk becomes CRLF only when the next chunk shows it. */
  lineBreak = '';
  /** What ended the line before that one. */
  breakBefore = '';
  ended = false;
  whole = false;
  private text = '';
  private position = 0;
  /** How much text came before `text`. */
  private passed = 0;
  // The index of the next LF and CR, or the text's length. Cached, so that nothing is searched twice.
  private lf = -1;
  private cr = -1;
  private readonly unfinished = new TextBuilder();

  constructor(
    private readonly reading: ReadContext,
    private readonly adviceIfTooLong: () => string,
    firstLine = 1,
  ) {
    this.line = firstLine - 1;
  }

  get lastLine(): number {
    return this.line + 1;
  }

  write(text: string): void {
    const endsCrLf = this.lineBreak === '\r' && this.unfinished.length === 0 && text[0] === '\n';
    if (endsCrLf) this.lineBreak = '\r\n';
    this.passed += this.text.length;
    this.text = text;
    this.position = endsCrLf ? 1 : 0;
    this.lf = this.cr = -1;
  }

  end(whole: boolean): void {
    this.ended = true;
    this.whole = whole;
  }

  /** Once it has thrown, it throws the same again. */
  next(): string | undefined {
    const { text, position, unfinished } = this;
    if (this.lf < position) this.lf = find(text, '\n', position);
    if (this.cr < position) this.cr = find(text, '\r', position);
    const { lf, cr } = this;
    const end = lf < cr ? lf : cr;
    if (unfinished.length + end - position > this.reading.limit) {
      throw this.reading.tooLong(this.lastLine, this.adviceIfTooLong());
    }
    let line = text.slice(position, end);
    if (end === text.length) {
      if (line !== '') unfinished.add(line);
      this.position = end;
      return this.whole && unfinished.length > 0 ? this.give(unfinished.take(), '') : undefined;
    }
    if (unfinished.length > 0) line = unfinished.take() + line;
    const lineBreak = end === lf ? '\n' : lf === cr + 1 && lf < text.length ? '\r\n' : '\r';
    this.position = end + lineBreak.length;
    return this.give(line, lineBreak);
  }

  bookmark(): Bookmark | undefined {
    return this.offset === 0 ? undefined : { offset: this.offset, line: this.line + 1 };
  }

  private give(line: string, lineBreak: string): string {
    this.line++;
    this.offset = this.passed + this.position;
    this.breakBefore = this.lineBreak;
    this.lineBreak = lineBreak;
    return line;
  }
}

function find(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

export abstract class LineParser<T> implements Parser<T> {
  protected readonly lines: LineSplitter;

  constructor(
    protected readonly reading: ReadContext,
    from?: Bookmark,
  ) {
    this.lines = new LineSplitter(reading, () => this.adviceIfTooLong(), from?.line);
  }

  get line(): number {
    return this.lines.line;
  }

  get lastLine(): number {
    return this.lines.lastLine;
  }

  write(text: string): void {
    this.lines.write(text);
  }

  end(whole: boolean): void {
    this.lines.end(whole);
  }

  abstract next(): T | Rejected | undefined;

  protected adviceIfTooLong(): string {
    return '';
  }
}
