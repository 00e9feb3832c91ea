import { describe } from '../../protocol/errors.js';
import type { CsvFault } from './layout/faults.js';
import type { Layout } from './layout/layout.js';

// Error messages for CSV that cannot be read. `FormatError` appends the suggestion.

const counted = (count: number, thing: string): string =>
  `${count.toLocaleString('en')} ${thing}${count === 1 ? '' : 's'}`;

export const QUOTE_FAULTS: Record<Exclude<CsvFault, 'width' | 'wide'>, string> = {
  open: 'a quote is opened and never closed.',
  stray: 'text follows a closing quote. A quote inside a quoted cell must be doubled.',
  swallowed: 'two lone quotes join lines that each look like a row. If they are one record, set quotes: true.',
};

export function wrongWidth(count: number, { width, settings }: Layout): string {
  const model = settings.header === false ? 'the first row' : 'the header';
  return `the row has ${counted(count, 'cell')} when cut at ${describe(settings.delimiter)}, but ${model} has ${width}.`;
}

export const tooWide = (mostCells: number): string =>
  `the record has more than ${counted(mostCells, 'cell')}. Are its line breaks missing? To allow it, raise maxRecordLength to 64 times its cells.`;

export const neverClosed = (limit: number): string =>
  `the record is longer than ${counted(limit, 'character')}. Is a closing quote missing? To allow it, raise maxRecordLength.`;

const MOST_SHOWN = 30;

export function missingColumn(column: string, names: readonly string[]): string {
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  const near = names.find((name) => bare(name) === bare(column));
  const shown = names.slice(0, MOST_SHOWN).map(describe).join(', ') + (names.length > MOST_SHOWN ? ', and more' : '');
  const cure = near === undefined ? `Set columns to some of: ${shown}.` : `In columns, spell it ${describe(near)}.`;
  return `the header has no column ${describe(column)}. ${cure}`;
}
