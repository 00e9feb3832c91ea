import { commentSignOf, END_MARK, isBlank, literally, quoteOf, usedOf, type Settings } from '../dialect.js';
import { Tokenizer, type Flaw } from '../tokenizer.js';
import { kindOf, type Kind } from './kinds.js';

/** The first lines of some input. */
export interface Sample {
  readonly lines: readonly { readonly text: string; readonly line: number }[];
  /** Whether no more lines follow. */
  readonly whole: boolean;
  readonly mostCells: number;
}

/** A record of the sample that is not blank, as one dialect reads it. */
export interface Row {
  readonly text: string;
  readonly line: number;
  /** After a flaw, those of its first line with quotes taken as text. */
  readonly cells: readonly string[];
  readonly flaw: Flaw | undefined;
  /** Of its first cells, which are enough to judge it by. */
  readonly kinds: readonly Kind[];
  /** How many cells are not blank, and how many there are up to the last of those. */
  readonly filled: number;
  readonly used: number;
  readonly afterGap: boolean;
  /** Whether it and all rows above it start as comments do. */
  readonly remark: boolean;
}

const JUDGED_CELLS = 100;

export function survey({ lines, whole, mostCells }: Sample, settings: Settings): Row[] {
  const tokenizer = new Tokenizer(settings, mostCells);
  const rows: Row[] = [];
  let afterGap = false;
  for (let at = 0; at < lines.length; at++) {
    let { text } = lines[at];
    const { line } = lines[at];
    if (text === END_MARK || (settings.comment !== undefined && text.startsWith(settings.comment))) continue;
    const remark = (rows.at(-1)?.remark ?? true) && commentSignOf(text) !== undefined;
    let cut = tokenizer.cut(text);
    const first = text;
    if (cut === 'open' && !remark) {
      const last = lines.findIndex((other, below) => below > at && tokenizer.closes(other.text));
      if (last < 0 && !whole && rows.length > 0) break;
      const spanned = lines.slice(at, last < 0 ? undefined : last + 1);
      cut = tokenizer.cut((text = spanned.map((each) => each.text).join('\n')));
      if (typeof cut !== 'string') at = last;
    }
    const flaw = typeof cut === 'string' ? cut : undefined;
    const cells = typeof cut === 'string' ? first.split(settings.delimiter ?? ',', mostCells) : cut;
    const filled = cells.reduce((count, cell) => count + (isBlank(cell) ? 0 : 1), 0);
    const kinds = cells.slice(0, JUDGED_CELLS).map(kindOf);
    if (filled > 0) rows.push({ text, line, cells, flaw, kinds, filled, used: usedOf(cells), afterGap, remark });
    // A row of empty cells that starts with a quote is how a writer says that it means the row.
    afterGap = filled === 0 && !/^"\s*"[^"]*$/.test(text);
  }
  return rows;
}

/** Stands in an outline for a cell that is properly quoted. */
export const QUOTED = '\0';
const OUTLINED_LENGTH = 16 * 1024;

/** The first cells of a record as they are typed, without what stands in quotes. */
export function outline(text: string, settings: Settings): string[] {
  const quote = literally(quoteOf(settings));
  const start = text.slice(0, OUTLINED_LENGTH);
  const masked = quote === '' ? start : start.replace(new RegExp(`(?:${quote}[^${quote}]*${quote})+`, 'g'), QUOTED);
  const cells = masked.split(settings.delimiter ?? ',', JUDGED_CELLS);
  // The last of them may have been cut in two.
  return start === text || cells.length === 1 ? cells : cells.slice(0, -1);
}

export const hasQuotedCell = (text: string, settings: Settings): boolean =>
  text.includes(quoteOf(settings) || QUOTED) && outline(text, settings).some((cell) => cell.trim() === QUOTED);
