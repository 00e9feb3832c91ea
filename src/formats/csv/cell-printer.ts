import { unsafeTable, type ByteWriter } from '../byte-writer.js';
import { toJson } from '../json/to-json.js';
import { DELIMITERS, isBlank, LINE_BREAK, NEEDS_QUOTES } from './dialect.js';
import { escaped } from './formulas.js';
import { swallowsRows } from './layout/faults.js';

/** Most cells need neither escaping nor quotes, and one look shows it. */
const ORDINARY = /^\w[^"\r\n,;\t|\x1a]*$/; // eslint-disable-line no-control-regex
// eslint-disable-next-line no-control-regex
const UNSAFE = unsafeTable(/["\r\n,;\t|\x1a]/);
const NOTHING = new Uint8Array(128);
const UNSAFE_FIRST = unsafeTable(/\W/);
/** Beyond this length `TextEncoder` is faster than copying by hand. */
const LONGEST_PLAIN = 100;

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

export class CellPrinter {
  readonly usualDelimiter: boolean;

  constructor(
    private readonly name: string,
    readonly delimiter: string,
    private readonly escapesFormulas: boolean,
  ) {
    this.usualDelimiter = DELIMITERS.includes(delimiter);
  }

  /** Writes one cell. Returns false for a blank one or one with a line break, whose quoting depends on the row. */
  put(value: unknown, number: number, bytes: ByteWriter): boolean {
    if (typeof value === 'number') return bytes.plain(`${value}`, UNSAFE);
    if (typeof value === 'string' && value.length <= LONGEST_PLAIN) {
      if (value.length === 0) return true;
      if (UNSAFE_FIRST[value.charCodeAt(0) & 127] === 0 && bytes.plain(value, UNSAFE)) return true;
    }
    const text = this.cell(value, number);
    if (text === '') return true;
    if (text.length > LONGEST_PLAIN || !bytes.plain(text, NOTHING)) bytes.text(text);
    return !isBlank(text) && !LINE_BREAK.test(text);
  }

  /** `number` is the row's, for messages. */
  record(values: readonly unknown[], number: number): string {
    const cells: string[] = [];
    for (const value of values) cells.push(this.cell(value, number));
    // Readers pass over a row of bare empty cells.
    if (cells.every(isBlank)) cells[0] = `"${cells[0]}"`;
    const text = cells.join(this.delimiter);
    const isMisleading = LINE_BREAK.test(text) && swallowsRows(text, this.delimiter, cells.length);
    return isMisleading ? this.quotedRecord(values, number) : text;
  }

  /** With every cell in quotes, which leaves a reader in no doubt that they are meant. */
  quotedRecord(values: readonly unknown[], number: number): string {
    return Array.from(values, (value) => this.cell(value, number))
      .map((cell) => (cell[0] === '"' ? cell : quoted(cell)))
      .join(this.delimiter);
  }

  private cell(value: unknown, number: number): string {
    let text = typeof value === 'string' ? value : this.textOf(value, number);
    if (this.usualDelimiter && ORDINARY.test(text)) return text;
    if (this.escapesFormulas && typeof value !== 'number') text = escaped(text);
    return NEEDS_QUOTES.test(text) || text.includes(this.delimiter[0]) ? quoted(text) : text;
  }

  private textOf(value: unknown, number: number): string {
    if (value === undefined || value === null) return '';
    if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
    const json = toJson(this.name, value, number);
    // A Date, or anything else whose JSON is a string, is that string.
    return json[0] === '"' ? (JSON.parse(json) as string) : json;
  }
}
