import type { LineSplitter } from '../text/line-splitter.js';
import { isClearlyComment, type CsvSettings } from './dialect.js';
import { isEnough } from './layout/enough.js';
import type { CsvSample } from './layout/sample.js';
import { withoutEndMark, type Line } from './records.js';

/** The layout is judged from at most this many lines, or as many as reach this many characters. */
const MOST_LINES = 300;
const MOST_LENGTH = 256 * 1024;
const SEP_LINE = /^"?sep=([^"])"?[,;\t|\s]*$/i;

export class Sampler implements CsvSample {
  readonly lines: Line[] = [];
  /** The number of lines, without the comments and empty rows at the top, of which there may be any number. */
  private count = 0;
  private length = 0;
  private dropped = false;

  /** Without `thorough`, it stops as soon as the layout is clear, so that a slow stream is not held up. */
  constructor(
    private readonly input: LineSplitter,
    public given: CsvSettings,
    private readonly thorough: boolean,
    readonly mostCells: number,
  ) {}

  get whole(): boolean {
    return this.input.whole;
  }

  get brokeOff(): boolean {
    return this.input.ended && !this.input.whole;
  }

  /** Takes the lines that have arrived, and says whether they are enough. */
  gather(): boolean {
    for (let line; (line = this.nextLine()) !== undefined;) {
      if (line === 'too long') return true;
      if (!this.add(line)) continue;
      if (this.count === MOST_LINES || (this.length >= MOST_LENGTH && this.count > 1)) return true;
      if (!this.thorough && isEnough(this, this.count, this.given)) return true;
    }
    // If the input had only comments and some were dropped, the remaining ones must not be read as a table.
    if (this.input.ended && this.dropped && this.count === 0) this.lines.length = 0;
    return this.input.ended;
  }

  private nextLine(): Line | 'too long' | undefined {
    const { input } = this;
    try {
      const text = input.next();
      if (text === undefined) return undefined;
      const { line, breakBefore, offset, lineBreak } = input;
      const end = offset - lineBreak.length;
      return { text: input.ended ? withoutEndMark(text) : text, line, breakBefore, end, offset };
    } catch {
      // The line throws again when it is read, after the rows above it.
      return 'too long';
    }
  }

  /** Returns whether the line adds to `count`. */
  private add(line: Line): boolean {
    const { lines, given } = this;
    const announced = line.line === 1 ? SEP_LINE.exec(line.text)?.[1] : undefined;
    if (announced !== undefined) this.given = { ...given, delimiter: given.delimiter ?? announced };
    if (announced !== undefined || line.line <= (given.skipLines ?? 0)) return false;
    lines.push(line);
    this.length += line.text.length;
    if (this.count > 0 || !this.isFiller(line.text)) return ++this.count > 0;
    while (lines.length > MOST_LINES || (lines.length > 2 && this.length > MOST_LENGTH / 2)) {
      this.length -= lines.shift()!.text.length;
      this.dropped = true;
    }
    return false;
  }

  private isFiller(text: string): boolean {
    const { comment, skipLines } = this.given;
    if (!/[^\s,;|]/.test(text) || (comment !== undefined && text.startsWith(comment))) return true;
    return skipLines === undefined && isClearlyComment(text);
  }
}
