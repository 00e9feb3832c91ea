import { generate } from '../../fusion/generate.js';
import { detached } from '../text/text.js';

// The loops that make a row, unrolled for one table, so that each store sees one name and no array of cells is needed.
// Names and delimiters go in as values, never as text. Where code cannot be generated, the loops give the same rows.

type Row = Record<string, string>;

export type FromCells = (cells: readonly string[]) => Row;
/** Gives `undefined` for a line that is not like the others, which the tokenizer must then look at. */
export type FromLine = (line: string) => Row | undefined;

/** Which cell each of a row's names takes. */
export interface CellMapping {
  readonly names: readonly string[];
  readonly places: readonly number[];
}

/** The delimiter is one character. */
export interface LineFormat {
  readonly delimiter: string;
  /** What encloses some of their cells, or `''` for lines that have no quote in them. */
  readonly quote: string;
  readonly count: number;
  /** The cells from this one on must be empty. */
  readonly emptyFrom: number;
}

const MOST_CELLS = 500;

const literal = ({ places }: CellMapping, cellAt: (place: number) => string): string =>
  `{ ${places.map((place, at) => `[key${at}]: ${cellAt(place)}`).join(', ')} }`;

/** The names become constants, which the engine folds into the code as it would not the elements of an array. */
function compile<F>({ names }: CellMapping, code: string, values = {}): F | undefined {
  const keys = names.map((_, at) => `key${at}`).join(', ');
  return generate<F>(`(() => { const [${keys}] = names; return ${code}; })()`, { ...values, names });
}

export function compileFromCells(fields: CellMapping): FromCells | undefined {
  if (fields.names.length > MOST_CELLS) return undefined;
  return compile(fields, `(cells) => (${literal(fields, (place) => `cells[${place}]`)})`);
}

// Code templates that find the `start` and `stop` of a cell's text, and move `from` to the next cell.
const BARE = 'start = from; if ((stop = line.indexOf(delimiter, from)) < 0) return; from = stop + 1;';
const LAST_BARE = 'start = from; stop = length; if (line.includes(delimiter, from)) return;';
const QUOTED = `stop = line.indexOf(quote, (start = from + 1)); from = stop + 2;
  if (stop < 0 || from > length || line.charCodeAt(stop + 1) !== delimiterCode) return;`;
const LAST_QUOTED = 'if ((stop = line.indexOf(quote, (start = from + 1))) !== length - 1) return;';

/** A space may stand before a quote, which is left to the tokenizer. */
const either = (quoted: string, bare: string): string =>
  `first = from < length ? line.charCodeAt(from) : 0;
  if (first === quoteCode) { ${quoted} } else if (first === 32) return; else { ${bare} }`;

export function compileFromLine(fields: CellMapping, format: LineFormat): FromLine | undefined {
  const { delimiter, quote, count, emptyFrom } = format;
  const { places } = fields;
  if (count > MOST_CELLS || places.some((place) => place >= count)) return undefined;
  // No cell may keep its chunk alive. A few are copied one by one, and many by copying their line.
  const isFew = places.length <= 2;
  const text = isFew ? 'detached(line.slice(start, stop))' : 'line.slice(start, stop)';
  const steps = Array.from({ length: count }, (_, at) => {
    const [quoted, bare] = at < count - 1 ? [QUOTED, BARE] : [LAST_QUOTED, LAST_BARE];
    const use = at >= emptyFrom ? 'if (stop > start) return;' : places.includes(at) ? `const cell${at} = ${text};` : '';
    return `${quote === '' ? bare : either(quoted, bare)} ${use}`;
  });
  const code = `(line) => {
    ${isFew ? '' : 'line = detached(line);'}
    const { length } = line;
    let from = 0, start, stop, first;
    ${steps.join('\n')}
    return ${literal(fields, (place) => `cell${place}`)};
  }`;
  const codes = { delimiterCode: delimiter.charCodeAt(0), quoteCode: quote.charCodeAt(0) };
  return compile(fields, code, { delimiter, quote, detached, ...codes });
}
