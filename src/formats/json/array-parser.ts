import type { FormatError } from '../format-error.js';
import type { Bookmark, Format, Parser } from '../parser.js';
import type { ReadContext } from '../reading.js';
import { TextBuilder } from '../text/text.js';
import { BigIntegers } from './big-integers.js';
import { JSON_PIECE, NULL_RECORD, type JsonArrayOptions } from './options.js';
import { ValueScanner } from './scanner.js';

const USE_LINES_READER = 'For one value on each line, use readJsonLines or decodeJsonLines.';

/** What has been read last. */
type State = 'nothing' | 'opening' | 'part of an element' | 'element' | 'comma' | 'closing';

/** Cuts the array into elements, and gives each to `JSON.parse`. */
class JsonArray implements Parser<unknown> {
  readonly pieceSize = JSON_PIECE;
  line: number;
  text = '';
  private state: State;
  /** The line on which the last element ends, or on which the text between elements has got to. */
  private reached: number;
  private afterCr = false;
  private piece = '';
  private position = 0;
  /** How much text came before `piece`. */
  private passed = 0;
  private whole = false;
  private mark: Bookmark | undefined = undefined;
  private readonly unfinished = new TextBuilder();
  private readonly scanner: ValueScanner;

  constructor(
    private readonly reading: ReadContext,
    private readonly bigIntegers: BigIntegers,
    from: Bookmark | undefined,
  ) {
    this.line = this.reached = from?.line ?? 1;
    this.state = from === undefined ? 'nothing' : 'element';
    this.scanner = new ValueScanner(reading.limit);
  }

  get lastLine(): number {
    return this.reached + this.scanner.lineBreaks;
  }

  write(text: string): void {
    this.passed += this.piece.length;
    this.piece = text;
    this.position = 0;
  }

  end(whole: boolean): void {
    this.whole = whole;
  }

  bookmark(): Bookmark | undefined {
    return this.mark;
  }

  next(): unknown {
    while (this.position < this.piece.length) {
      if (this.state !== 'part of an element') this.step(this.piece[this.position]);
      else return this.element();
    }
    if (!this.whole || this.state === 'closing') return undefined;
    this.parse(this.unfinished.take(), false);
    const empty = this.state === 'nothing';
    const reason = empty ? 'the input is empty, not a JSON array.' : 'the input ends before the array is closed.';
    throw this.reading.fault(this.lastLine, reason);
  }

  /** Takes a character between the elements, or finds that one starts. */
  private step(character: string): void {
    const { state } = this;
    if (character === '\r' || (character === '\n' && !this.afterCr)) this.reached++;
    this.afterCr = character === '\r';
    if (!' \t\r\n'.includes(character)) this.state = this.after(state, character);
    if (this.state !== 'part of an element') this.position++;
  }

  private after(state: State, character: string): State {
    if (state === 'nothing') {
      if (character === '[') return 'opening';
      throw this.fault(`the input does not start with "[", so it is no JSON array. ${USE_LINES_READER}`);
    }
    if (state === 'closing') throw this.fault(`more follows the end of the array. ${USE_LINES_READER}`);
    if (character === ']' && state !== 'comma') return 'closing';
    if (character === ',' && state === 'element') return 'comma';
    if (state !== 'element' && character !== ']' && character !== ',' && character > ' ') return 'part of an element';
    const expected = state === 'element' ? '"," or "]"' : 'a value';
    throw this.fault(`this is not JSON (expected ${expected}, but found ${JSON.stringify(character)}).`);
  }

  private element(): unknown {
    const { piece, position, scanner, unfinished, reading } = this;
    const end = scanner.scan(piece, position);
    this.position = end < 0 ? piece.length : end;
    const part = piece.slice(position, this.position);
    if (scanner.excess !== undefined) throw this.fault(scanner.excess);
    if (unfinished.length + part.length > reading.limit) {
      this.parse((unfinished.take() + part).slice(0, reading.limit), false);
      throw reading.tooLong(this.reached);
    }
    if (end < 0) return void unfinished.add(part);

    const json = unfinished.length > 0 ? unfinished.take() + part : part;
    const value = this.parse(json);
    this.line = this.reached;
    this.text = json;
    this.reached = this.lastLine;
    this.mark = { offset: this.passed + end, line: this.reached };
    this.state = 'element';
    scanner.reset();
    if (value === null) return reading.rejected(this.line, NULL_RECORD, json);
    return this.bigIntegers.restore(value, json, reading, this.line);
  }

  /** With `whole` false, `json` is an unfinished element, and only a syntax error before its end is thrown. */
  private parse(json: string, whole = true): unknown {
    try {
      return JSON.parse(json);
    } catch (error) {
      // Some engines say where in the element the fault lies, which tells its line.
      const [, reason, position] = /^(.*?)(?: (?:in JSON )?at position (\d+).*)?$/s.exec((error as Error).message)!;
      if (!whole && !(Number(position) < json.length)) return undefined;
      const above = json.slice(0, Number(position ?? 0)).match(/\r\n?|\n/g)?.length ?? 0;
      throw this.reading.fault(this.reached + above, `this is not JSON (${reason}).`);
    }
  }

  private fault(reason: string): FormatError {
    return this.reading.fault(this.reached, reason);
  }
}

export function jsonArrayFormat({ bigIntegers }: JsonArrayOptions): Format<unknown> {
  const integers = new BigIntegers(bigIntegers);
  return (reading, from) => new JsonArray(reading, integers, from);
}
