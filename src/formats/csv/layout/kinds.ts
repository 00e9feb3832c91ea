// What a cell looks like, as far as that tells a row of names from a row of data.

export type CellKind = 'missing' | 'word' | 'number' | 'share' | 'date' | 'time' | 'flag' | 'address' | 'key';

const DIGITS = String.raw`(?:\d[\d.,]*|\.\d+)`;
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d)?(?:[.,]\d+)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?`;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const DAYS = [
  String.raw`\d{1,4}[-/.]\d\d?[-/.]\d{1,4}`,
  String.raw`\d\d?[-/ ]${MONTH}[-/ ]\d{2,4}`,
  String.raw`${MONTH} \d\d?,? \d{4}`,
];
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, 'iu');

const KINDS: [CellKind, RegExp][] = [
  [
    'missing',
    /^(?:|[-–—?.:…]|--|\.\.\.?|NA|#?N\/A|n[./]?[adk]\.?|NaN|nan|NULL|null|[Nn]one|nil|[Uu]nknown|[Mm]issing|TB[CD]|-?[Ii]nf|\\N)$/,
  ],
  ['date', whole(`(?:${DAYS.join('|')})(?:[T_ ]+${CLOCK})?`)],
  ['number', whole(String.raw`[-−+]?(?:\p{Sc} ?-?)?${DIGITS}(?:e[-+]?\d+| ?\p{Sc})?`)],
  ['share', whole(`[-+]?${DIGITS} ?%`)],
  ['time', whole(CLOCK)],
  ['flag', whole('true|false')],
  ['address', whole(String.raw`[^\s@,;|]+@[^\s@,;|]+\.[a-z]+|https?://[^\s,;|]+`)],
  ['key', whole(String.raw`[\da-f]{8}-[\da-f-]{27}|[\da-f]{16,}|0x[\da-f]+|#[\da-f]{6}`)],
];
const LONGEST_VALUE = 200;

export function cellKindOf(cell: string): CellKind {
  const text = cell.trim();
  return (text.length <= LONGEST_VALUE && KINDS.find(([, pattern]) => pattern.test(text))?.[0]) || 'word';
}

export const isValue = (kind: CellKind): boolean => kind !== 'word' && kind !== 'missing';

/** Whether a whole line is one value, as `1,5` and `1,234.50` may be, and `1.5,2.5` is not. */
export const isOneValue = (line: string): boolean => isValue(cellKindOf(line)) && !/\..*,.*\.|,\d\d?[,.]/.test(line);

export const isYear = (cell: string): boolean => /^\s*(?:18|19|20|21)\d\d\s*$/.test(cell);
export const isPhrase = (cell: string): boolean => /\S\s+\S/.test(cell);

/** Whether a cell is spelled as programs spell names. */
export const isIdentifier = (cell: string): boolean => /^\s*[a-z_][\w.]*\s*$/.test(cell);

const COMMON_NAMES = new Set(
  `address age amount author category city class code colour color comment company cost count country customer date day
  department description email gender group id index item key label language length level location month name note notes
  number owner path phone place price product qty quantity region role score sex size source state status supplier tags team text
  time timestamp title total town type unit url user value weight year`.split(/\s+/),
);

/** Whether a cell is, or ends in, a word that often names a column. */
export function isCommonName(cell: string): boolean {
  const words = cell.trim().split(/[\s_]+|(?<=[a-z])(?=[A-Z])/, 4);
  return words.length < 4 && COMMON_NAMES.has(words.at(-1)!.toLowerCase());
}

export const isLabel = (cell: string): boolean => isIdentifier(cell) || isCommonName(cell);
