import type { Suggestion } from '../../format-error.js';
import { commentSignOf, isClearlyComment, LINE_BREAK, quoteOf } from '../dialect.js';
import { Tokenizer } from '../tokenizer.js';
import type { CsvFault } from './faults.js';
import { isOneValue } from './kinds.js';
import { hasWidth, type Layout } from './layout.js';
import { hasQuotedCell } from './sample.js';

interface FaultyRecord {
  readonly fault: CsvFault;
  readonly text: string;
  readonly line: string;
  readonly layout: Layout;
  /** Whether it or its file has cells that are properly quoted. */
  readonly quoted: boolean;
  /** Whether it, or the given part of it, has the table's width when read with a remedy. */
  fits(remedy: Suggestion, record?: string): boolean;
}

const [BACKSLASH, SINGLE, UNQUOTED, UNESCAPED] = [
  { escape: '\\' },
  { quote: "'" },
  { quotes: false },
  { escape: false },
] as const;

/** The fixes for a faulty record, the likeliest first. Each returns its options if they apply. */
const REMEDIES: ((faulty: FaultyRecord) => Suggestion | false)[] = [
  ({ fault, line, layout, fits }) =>
    !layout.remark &&
    isClearlyComment(line) &&
    (fault === 'width' || !fits(UNQUOTED, line)) && { comment: commentSignOf(line) },
  ({ text, line, layout, fits }) =>
    text.includes(`\\${quoteOf(layout.settings) || '\n'}`) && (fits(BACKSLASH) || fits(BACKSLASH, line)) && BACKSLASH,
  ({ text, layout, quoted, fits }) =>
    !quoted && layout.settings.quotes === undefined && text.includes("'") && fits(SINGLE) && SINGLE,
  ({ text, line, layout, quoted, fits }) =>
    !quoted && text.includes(quoteOf(layout.settings)) && fits(UNQUOTED, line) && UNQUOTED,
  ({ fault, quoted, fits }) => fault === 'stray' && (quoted || fits(UNESCAPED)) && UNESCAPED,
  ({ fault, quoted }) => fault !== 'width' && !quoted && UNQUOTED,
  ({ fault }) => fault === 'width' && { ragged: true },
];

/**
 * Suggests a delimiter that the text lacks, so that it is read as one column, unless it may be a row that is too long.
 */
function absentDelimiter(text: string, { width, settings }: Layout): Suggestion | undefined {
  const isCell = settings.header !== false || text.includes(', ') || isOneValue(text);
  if (width > 1 || !isCell || isClearlyComment(text)) return undefined;
  return { delimiter: ['\t', '|', ';', '\x1f'].find((delimiter) => !text.includes(delimiter)) ?? '\0\0' };
}

/** The options that most likely read a faulty record, of those that have not been given. */
export function remedyFor(fault: CsvFault, text: string, layout: Layout): Suggestion | undefined {
  if (fault === 'wide') return undefined;
  const { settings, width, otherWidth } = layout;
  const [line] = text.split(LINE_BREAK, 1);
  function fits(remedy: Suggestion, record = text): boolean {
    const cells = new Tokenizer({ ...settings, ...remedy }, Math.max(width, otherWidth)).tokenize(record);
    return typeof cells !== 'string' && hasWidth(cells, layout);
  }
  const faulty = { fault, text, line, layout, quoted: layout.quoted || hasQuotedCell(line, settings), fits };
  const isOpen = (remedy: Suggestion | false): remedy is Suggestion => remedy && !(Object.keys(remedy)[0] in settings);
  const whole = fault === 'width' ? absentDelimiter(text, layout) : undefined;
  if (whole !== undefined && whole.delimiter !== settings.delimiter) return whole;
  return REMEDIES.map((remedy) => remedy(faulty)).find(isOpen);
}
