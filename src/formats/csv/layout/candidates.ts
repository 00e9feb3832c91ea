import type { Suggestion } from '../../format-error.js';
import { DELIMITERS, type Settings } from '../dialect.js';

/** A way of writing CSV, or one side of it. */
export interface Candidate {
  readonly settings: Suggestion;
  /** How many rows better than the others it must read. */
  readonly cost: number;
  /** Whether it is only ever suggested, since ordinary text could be taken for it. */
  readonly rare?: boolean;
}

const CUTTINGS: Candidate[] = [
  // Commas and semicolons are common inside cells; tabs are not.
  ...DELIMITERS.map((delimiter) => ({ settings: { delimiter }, cost: delimiter === '\t' ? 0 : 0.01 })),
  { settings: { delimiter: ' ' }, cost: 0.3, rare: true },
  { settings: { delimiter: ' ', spaced: true }, cost: 0.31, rare: true },
  ...[...':^~#$*@§¦¬，；\x01\x14\x1c\x1f'].map((delimiter) => ({ settings: { delimiter }, cost: 0.2, rare: true })),
  { settings: { delimiter: '::' }, cost: 0.1, rare: true },
  // These cut as many rows as the usual delimiter in them does, and leave less in the cells.
  ...['||', '~|~', '|~|', ',\t', ';\t', '\t|\t'].map((delimiter) => ({
    settings: { delimiter },
    cost: -0.01,
    rare: true,
  })),
];

/** Whether a delimiter has several characters, and so seldom stands in every row by chance. */
export const isLong = ({ settings }: Candidate): boolean => settings.delimiter!.length > 1;

const QUOTINGS: Candidate[] = [
  { settings: {}, cost: 0 },
  { settings: { quote: "'" }, cost: 0.2 },
];

const encloses = (quote: string, text: string): boolean =>
  new RegExp(`(?:^|[,;\\t| ])${quote}[^${quote}\\n]*${quote}(?:$|[,;\\t| ])`, 'm').test(text);

/** Every pairing of the above that the options allow and that could matter in `text`. */
export function candidatesFor(text: string, given: Settings): Candidate[] {
  const { delimiter, spaced, quote, quotes } = given;
  const allowed = CUTTINGS.filter(
    ({ settings }) =>
      (delimiter === undefined ? text.includes(settings.delimiter!) : settings.delimiter === delimiter) &&
      (spaced === undefined || settings.spaced === undefined),
  );
  const cuttings = allowed.length > 0 ? allowed : [{ settings: { delimiter: delimiter ?? ',' }, cost: 0 }];
  const isOpen = quote === undefined && quotes === undefined;
  const quotings = QUOTINGS.filter(
    ({ settings }) => settings.quote === undefined || (isOpen && encloses(settings.quote, text)),
  );
  return cuttings.flatMap((cutting: Candidate) =>
    quotings.map((quoting) => ({
      settings: { ...cutting.settings, ...quoting.settings },
      cost: cutting.cost + quoting.cost,
      rare: cutting.rare && delimiter === undefined,
    })),
  );
}
