import { commentSignOf, END_MARK, escapeRegExp, isBlank, quoteOf, usedOf, type CsvSettings } from '../dialect.js';
import { Tokenizer, type TokenizerFault } from '../tokenizer.js';
import { cellKindOf, type CellKind } from './kinds.js';

export interface CsvSample {
  readonly lines: readonly { readonly text: string; readonly line: number }[];
  /** Whether no more lines follow. */
  readonly whole: boolean;
  readonly mostCells: number;
}

/** A record of the sample that is not blank, as one dialect reads it. */
export interface SampleRow {
  readonly text: string;
  readonly line: number;
  /** If there is a `flaw`, the cells of its first line with quotes taken as text. */
  readonly cells: readonly string[];
  readonly flaw: TokenizerFault | undefined;
  /** The kinds of its first `JUDGED_CELLS` cells. */
  readonly kinds: readonly CellKind[];
  /** How many cells are not blank, and how many there are up to the last of those. */
  readonly filled: number;
  readonly used: number;
  readonly afterGap: boolean;
  /** Whether it and all rows above it start as comments do. */
  readonly leadingComment: boolean;
}

const JUDGED_CELLS = 100;

export function parseSample({ lines, whole, mostCells }: CsvSample, settings: CsvSettings): SampleRow[] {
  const tokenizer = new Tokenizer(settings, mostCells);
  const rows: SampleRow[] = [];
  let afterGap = false;
  for (let at = 0; at < lines.length; at++) {
    let { text } = lines[at];
    const { line } = lines[at];
    if (text === END_MARK || (settings.comment !== undefined && text.startsWith(settings.comment))) continue;
    const leadingComment = (rows.at(-1)?.leadingComment ?? true) && commentSignOf(text) !== undefined;
    let cut = tokenizer.tokenize(text);
    const first = text;
    if (cut === 'open' && !leadingComment) {
      const last = lines.findIndex((other, below) => below > at && tokenizer.closes(other.text));
      if (last < 0 && !whole && rows.length > 0) break;
      const spanned = lines.slice(at, last < 0 ? undefined : last + 1);
      cut = tokenizer.tokenize((text = spanned.map((each) => each.text).join('\n')));
      if (typeof cut !== 'string') at = last;
    }
    const flaw = typeof cut === 'string' ? cut : undefined;
    const cells = typeof cut === 'string' ? first.split(settings.delimiter ?? ',', mostCells) : cut;
    const filled = cells.reduce((count, cell) => count + (isBlank(cell) ? 0 : 1), 0);
    const kinds = cells.slice(0, JUDGED_CELLS).map(cellKindOf);
    if (filled > 0)
      rows.push({ text, line, cells, flaw, kinds, filled, used: usedOf(cells), afterGap, leadingComment });
    // A row of empty cells that starts with a quote is how a writer says that it means the row.
    afterGap = filled === 0 && !/^"\s*"[^"]*$/.test(text);
  }
  return rows;
}

/** What `maskedCells` gives for a properly quoted cell. */
export const QUOTED = '\0';
const MASKED_LENGTH = 16 * 1024;

/** The first cells of a record as raw text, with each quoted part replaced by `QUOTED`. */
export function maskedCells(text: string, settings: CsvSettings): string[] {
  const quote = escapeRegExp(quoteOf(settings));
  const start = text.slice(0, MASKED_LENGTH);
  const masked = quote === '' ? start : start.replace(new RegExp(`(?:${quote}[^${quote}]*${quote})+`, 'g'), QUOTED);
  const cells = masked.split(settings.delimiter ?? ',', JUDGED_CELLS);
  // The last of them may have been cut in two.
  return start === text || cells.length === 1 ? cells : cells.slice(0, -1);
}

export const hasQuotedCell = (text: string, settings: CsvSettings): boolean =>
  text.includes(quoteOf(settings) || QUOTED) && maskedCells(text, settings).some((cell) => cell.trim() === QUOTED);
