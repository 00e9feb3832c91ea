import type { Suggestion } from '../format-error.js';
import type { Parser } from '../parser.js';
import type { ReadContext } from '../reading.js';
import type { CsvOptions } from './options.js';
import { CsvParser } from './parser.js';

/** What was found out about a CSV file, as options that read it. One that is left out has its default. */
export interface SniffedCsv extends Suggestion {
  readonly encoding: string;
  readonly delimiter: string;
  /** Whether the first row names the columns; or their names, if it does not name them all. */
  readonly header: boolean | readonly string[];
  readonly skipLines: number;
  /** The names in the header, if there is one. */
  readonly columns?: readonly string[];
}

/** A parser whose one record is what a guess finds. */
export function sniffer(reading: ReadContext, options: CsvOptions): Parser<SniffedCsv> {
  const parser = new CsvParser(reading, { ...options, guess: true });
  let ended = false;

  function findings(): SniffedCsv {
    const { settings, line } = parser.table!;
    const { columns } = parser;
    return {
      encoding: reading.encoding ?? 'utf-8',
      ...settings,
      delimiter: settings.delimiter!,
      header: settings.header ?? true,
      skipLines: settings.skipLines ?? Math.max(0, line - 1),
      ...(columns && { columns }),
    };
  }

  return {
    line: 1,
    get lastLine() {
      return parser.lastLine;
    },
    write: (text) => parser.write(text),
    end(whole) {
      ended = whole;
      parser.end(whole);
    },
    next: () => (parser.next() !== undefined || ended ? findings() : undefined),
  };
}
