import { EncodedText, unsafeTable, type ByteWriter } from '../byte-writer.js';
import { inColumnOrder } from '../csv/order.js';
import type { Printer } from '../encode.js';
import { cannotWrite, JsonWriter } from './to-json.js';

const QUOTE = 34;
const NEEDS_ESCAPE = unsafeTable(/[^ -~]|["\\]/);
const NOT_PRINTABLE = unsafeTable(/[^ -~]/);
/** Beyond this length `JSON.stringify` is faster than copying by hand. */
const LONGEST_PLAIN = 128;
const WHOLE_ROWS = 32;
const COST_OF_A_KEY = 20;
const { hasOwnProperty } = Object.prototype;

const isRow = (record: unknown): record is Record<string, unknown> =>
  typeof record === 'object' &&
  record !== null &&
  Object.getPrototypeOf(record) === Object.prototype &&
  !('toJSON' in record);

/** Writes what `JSON.stringify` would, but copies a plain row straight into bytes, and works out its keys only once. */
export class JsonLinePrinter implements Printer<unknown> {
  /** Unset for the next few rows after one that `JSON.stringify` would have written faster. */
  put: Printer<unknown>['put'] = this.putRow;
  private wholeUntil = 0;
  private readonly writer = new JsonWriter();
  /** The key that was last seen at each place, and what stands before its value. */
  private readonly keys: string[] = [];
  private readonly prefixes: EncodedText[] = [];
  private readonly end: EncodedText;

  constructor(
    private readonly name: string,
    private readonly newline: string,
  ) {
    this.end = new EncodedText(`}${newline}`);
  }

  print(record: unknown, number: number): string {
    if (number >= this.wholeUntil) this.put = this.putRow;
    try {
      return this.writer.whole(inColumnOrder(record)) + this.newline;
    } catch (cause) {
      throw cannotWrite(this.name, number, cause);
    }
  }

  private putRow(record: unknown, number: number, bytes: ByteWriter): boolean {
    try {
      const row = inColumnOrder(record);
      const gain = isRow(row) ? this.putFields(row, bytes) : undefined;
      if (gain === undefined || gain < 0) [this.put, this.wholeUntil] = [undefined, number + WHOLE_ROWS];
      return gain !== undefined;
    } catch (cause) {
      throw cannotWrite(this.name, number, cause);
    }
  }

  /** Returns the estimated gain over `JSON.stringify`, in plain strings, or `undefined` for a row with no fields. */
  private putFields(row: Record<string, unknown>, bytes: ByteWriter): number | undefined {
    let place = 0;
    let gain = 0;
    for (const key in row) {
      if (!hasOwnProperty.call(row, key)) continue;
      const value = row[key];
      const start = bytes.length;
      if (key !== this.keys[place]) {
        this.cacheKey(key, place);
        gain -= COST_OF_A_KEY;
      }
      bytes.encoded(this.prefixes[place++]);
      if (typeof value === 'string' && value.length <= LONGEST_PLAIN && putPlain(value, bytes)) {
        gain++;
        continue;
      }
      const json = this.writer.part(value);
      if (json === undefined) [bytes.length, place] = [start, place - 1];
      else if (json.length > LONGEST_PLAIN || !bytes.plain(json, NOT_PRINTABLE)) bytes.text(json);
      gain += gainAt(value);
    }
    if (place === 0) return undefined;
    bytes.encoded(this.end);
    return gain;
  }

  private cacheKey(key: string, place: number): void {
    this.keys[place] = key;
    this.prefixes[place] = new EncodedText(`${place === 0 ? '{' : ','}${JSON.stringify(key)}:`);
  }
}

function putPlain(text: string, bytes: ByteWriter): boolean {
  bytes.byte(QUOTE);
  const done = bytes.plain(text, NEEDS_ESCAPE);
  if (done) bytes.byte(QUOTE);
  else bytes.length--;
  return done;
}

/** `JSON.stringify` is faster at fractions, escapes and nested values, and far slower at a row with a bigint. */
function gainAt(value: unknown): number {
  if (typeof value === 'bigint') return 40;
  if (typeof value === 'number') return value === (value | 0) ? 0 : -3;
  return value === null || typeof value === 'boolean' ? 1 : -4;
}
