import { escapeRegExp, quoteOf, type CsvSettings } from './dialect.js';

/** `open`: the record ends inside quotes. `stray`: text follows a closing quote. `wide`: too many cells. */
export type TokenizerFault = 'open' | 'stray' | 'wide';

const SPACE = 32;
/** Stands for a character that never matches. */
const NONE = -1;

export class Tokenizer {
  private readonly delimiter: string;
  private readonly quote: string;
  private readonly escape: string;
  private readonly spaced: boolean;
  private readonly quoteCode: number;
  /** The delimiter's code, if that one character after a quote proves the quote to be a closing one. */
  private readonly closerCode: number;
  private readonly escapes: RegExp;
  private likelyWidth = 0;
  /** Where the cell that `unquote` gave last ends. */
  private end = 0;

  constructor(
    settings: CsvSettings,
    private readonly mostCells: number,
  ) {
    const delimiter = (this.delimiter = settings.delimiter ?? ',');
    const quote = (this.quote = quoteOf(settings));
    const escape = (this.escape = settings.escape === false ? '' : (settings.escape ?? quote));
    this.spaced = settings.spaced ?? false;
    this.quoteCode = quote === '' ? NONE : quote.charCodeAt(0);
    this.closerCode = delimiter.length === 1 && escape === quote ? delimiter.charCodeAt(0) : NONE;
    const [q, e] = [escapeRegExp(quote), escapeRegExp(escape || quote)];
    this.escapes = new RegExp(`${e}[${q}${e}]|${q}${q}`, 'g');
  }

  tokenize(text: string): string[] | TokenizerFault {
    const { delimiter, quoteCode, closerCode, spaced, mostCells } = this;
    if (spaced && delimiter === ' ') text = text.trim();
    const { length } = text;
    const cells = new Array<string>(this.likelyWidth);
    let count = 0;
    for (let from = 0, to = 0; from <= length; from = to + delimiter.length, count++) {
      if (count === mostCells) return 'wide';
      if (spaced && count > 0) from = this.afterSpace(text, from);
      const first = from < length ? text.charCodeAt(from) : 0;
      let start = from;
      let stop = NONE;
      if (first === quoteCode) {
        stop = text.indexOf(this.quote, ++start);
        to = stop + 1;
        if (stop < 0 || closerCode === NONE || (to < length && text.charCodeAt(to) !== closerCode)) stop = NONE;
      } else if (first !== SPACE) {
        to = text.indexOf(delimiter, from);
        stop = to < 0 ? (to = length) : to;
      }
      if (stop !== NONE) cells[count] = text.slice(start, stop);
      else {
        cells[count] = this.unusual(text, from);
        if ((to = this.end) === NONE) return cells[count] as TokenizerFault;
      }
    }
    if (count !== this.likelyWidth) cells.length = this.likelyWidth = count;
    return cells;
  }

  /** Whether a line that starts inside quotes is the last of its record. */
  closes(line: string): boolean {
    // The letter keeps a quote at the start of the line from pairing with the opening one.
    return line.includes(this.quote) && this.tokenize(`${this.quote}x${line}`) !== 'open';
  }

  private afterSpace(text: string, at: number): number {
    if (this.delimiter !== ' ') return text[at] === ' ' ? at + 1 : at;
    while (text[at] === ' ') at++;
    return at;
  }

  /** Reads a cell that starts with a space or has escapes. On a fault, returns that and sets `end` to `NONE`. */
  private unusual(text: string, from: number): string {
    const opening = this.afterPadding(text, from);
    if (text[opening] === this.quote) {
      const cell = this.unquote(text, opening + 1);
      const forgiven = cell === 'stray' && (opening > from || this.escape === '');
      if (this.end !== NONE || !forgiven) return cell;
    }
    const to = text.indexOf(this.delimiter, from);
    return text.slice(from, (this.end = to < 0 ? text.length : to));
  }

  private unquote(text: string, start: number): string {
    const { quote, escape } = this;
    let flaw: TokenizerFault = 'open';
    this.end = NONE;
    for (let at = text.indexOf(quote, start); at >= 0; at = text.indexOf(quote, at + 1)) {
      if (escape !== quote && this.isEscaped(text, at, start)) continue;
      const end = this.afterPadding(text, at + 1);
      if (end === text.length || text.startsWith(this.delimiter, end)) {
        this.end = end;
        return this.withoutEscapes(text.slice(start, at));
      }
      if (escape === '') flaw = 'stray';
      else if (text[++at] !== quote) return 'stray';
    }
    return flaw;
  }

  private isEscaped(text: string, at: number, start: number): boolean {
    let first = at;
    while (first > start && text[first - 1] === this.escape) first--;
    return (at - first) % 2 === 1;
  }

  private withoutEscapes(cell: string): string {
    const { quote, escape } = this;
    if (escape === quote || escape === '') return cell.replaceAll(quote + quote, () => quote);
    return cell.replace(this.escapes, (pair) => pair[1]);
  }

  private afterPadding(text: string, at: number): number {
    while ((text[at] === ' ' || text[at] === '\t') && !text.startsWith(this.delimiter, at)) at++;
    return at;
  }
}
