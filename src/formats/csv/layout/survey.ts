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
    afterGap = filled === 0;
  }
  return rows;
}

/** The cells of a record as they are typed, with each that is properly quoted reduced to one quote. */
export function outline(text: string, settings: Settings): string[] {
  const { delimiter = ',' } = settings;
  const quote = quoteOf(settings);
  const q = literally(quote);
  const masked = quote === '' ? text : text.replace(new RegExp(`${q}[^${q}]*${q}`, 'g'), '\0');
  return masked.split(delimiter, JUDGED_CELLS).map((cell) => (/^ *\0+ *$/.test(cell) ? quote : cell));
}

/** Whether a record has a cell that is properly quoted. */
export const hasQuotedCell = (text: string, settings: Settings): boolean =>
  quoteOf(settings) !== '' && text.includes(quoteOf(settings)) && outline(text, settings).includes(quoteOf(settings));
