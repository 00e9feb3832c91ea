import type { Suggestion } from '../../format-error.js';
import { DELIMITERS, type CsvSettings } from '../dialect.js';

/** A CSV dialect, or only its delimiter or its quote. */
export interface Candidate {
  readonly settings: Suggestion;
  /** A penalty on its score, in rows. */
  readonly cost: number;
  /** Whether it is only ever suggested, since ordinary text could be taken for it. */
  readonly rare?: boolean;
}

const DELIMITER_CANDIDATES: Candidate[] = [
  // Commas and semicolons are common inside cells; tabs are not.
  ...DELIMITERS.map((delimiter) => ({ settings: { delimiter }, cost: delimiter === '\t' ? 0 : 0.01 })),
  { settings: { delimiter: ' ' }, cost: 0.3, rare: true },
  { settings: { delimiter: ' ', spaced: true }, cost: 0.31, rare: true },
  ...[...':^~#$*@§¦¬，；\x01\x14\x1c\x1f'].map((delimiter) => ({ settings: { delimiter }, cost: 0.2, rare: true })),
  { settings: { delimiter: '::' }, cost: 0.1, rare: true },
  // Each contains a usual delimiter and splits as many rows, but leaves cleaner cells. So it wins a tie.
  ...['||', '~|~', '|~|', ',\t', ';\t', '\t|\t'].map((delimiter) => ({
    settings: { delimiter },
    cost: -0.01,
    rare: true,
  })),
];

/** Whether a delimiter has several characters, and so seldom stands in every row by chance. */
export const isLong = ({ settings }: Candidate): boolean => settings.delimiter!.length > 1;

const QUOTE_CANDIDATES: Candidate[] = [
  { settings: {}, cost: 0 },
  { settings: { quote: "'" }, cost: 0.2 },
];

const encloses = (quote: string, text: string): boolean =>
  new RegExp(`(?:^|[,;\\t| ])${quote}[^${quote}\\n]*${quote}(?:$|[,;\\t| ])`, 'm').test(text);

/** Every pair of a delimiter and a quote that the options allow and that occurs in `text`. */
export function candidatesFor(text: string, given: CsvSettings): Candidate[] {
  const { delimiter, spaced, quote, quotes } = given;
  const allowed = DELIMITER_CANDIDATES.filter(
    ({ settings }) =>
      (delimiter === undefined ? text.includes(settings.delimiter!) : settings.delimiter === delimiter) &&
      (spaced === undefined || settings.spaced === undefined),
  );
  const delimiters = allowed.length > 0 ? allowed : [{ settings: { delimiter: delimiter ?? ',' }, cost: 0 }];
  const isOpen = quote === undefined && quotes === undefined;
  const quotings = QUOTE_CANDIDATES.filter(
    ({ settings }) => settings.quote === undefined || (isOpen && encloses(settings.quote, text)),
  );
  return delimiters.flatMap((cutting: Candidate) =>
    quotings.map((quoting) => ({
      settings: { ...cutting.settings, ...quoting.settings },
      cost: cutting.cost + quoting.cost,
      rare: cutting.rare && delimiter === undefined,
    })),
  );
}
