import { inColumnOrder } from '../csv/order.js';
import type { Printer } from '../encode.js';
import { cannotWrite, JsonWriter } from './to-json.js';

/** Beyond this length the engine's own loop is the quicker one. */
const LONGEST_PLAIN = 64;
const WHOLE_ROWS = 32;
const [SPACE, QUOTE, BACKSLASH, FIRST_SURROGATE] = [32, 34, 92, 0xd800];
/** Added up, they choose among a field's `heads`. */
const [OPENS_QUOTE, CLOSES_QUOTE] = [1, 2];
const { hasOwnProperty } = Object.prototype;

function needsNoEscape(text: string): boolean {
  if (text.length > LONGEST_PLAIN) return false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < SPACE || code === QUOTE || code === BACKSLASH || code >= FIRST_SURROGATE) return false;
  }
  return true;
}

const isRow = (record: unknown): record is Record<string, unknown> =>
  typeof record === 'object' &&
  record !== null &&
  Object.getPrototypeOf(record) === Object.prototype &&
  !('toJSON' in record);

/** Writes what `JSON.stringify` would, but does not work out each row's keys anew. */
export class JsonLinePrinter implements Printer<unknown> {
  private readonly writer = new JsonWriter();
  /** The key that was last seen at each place, and all that may stand between the value before and its own. */
  private readonly keys: string[] = [];
  private readonly heads: string[][] = [];
  private readonly ends: string[];
  /** The engine is quicker at fractions and nested values, so after a row with one, it gets the next rows whole. */
  private wholeUntil = 0;
  /** Whether a field has been a bigint, at which the engine is far slower. */
  private bigints = false;

  constructor(
    private readonly name: string,
    private readonly newline: string,
  ) {
    this.ends = [`}${newline}`, `"}${newline}`];
  }

  print(record: unknown, number: number): string {
    try {
      const ordered = inColumnOrder(record);
      const byField = (this.bigints || number > this.wholeUntil) && isRow(ordered);
      return byField ? this.row(ordered, number) : this.writer.whole(ordered) + this.newline;
    } catch (cause) {
      throw cannotWrite(this.name, number, cause);
    }
  }

  private row(row: Record<string, unknown>, number: number): string {
    let text = '';
    let place = 0;
    let quoted = false;
    for (const key in row) {
      if (!hasOwnProperty.call(row, key)) continue;
      const value = row[key];
      const plain = typeof value === 'string' && needsNoEscape(value);
      const json = plain ? value : this.field(value, number);
      if (json === undefined) continue;
      if (key !== this.keys[place]) this.learn(key, place);
      text += this.heads[place++][(quoted ? CLOSES_QUOTE : 0) + (plain ? OPENS_QUOTE : 0)] + json;
      quoted = plain;
    }
    return (place === 0 ? '{' : text) + this.ends[quoted ? 1 : 0];
  }

  private field(value: unknown, number: number): string | undefined {
    if (typeof value === 'bigint') this.bigints = true;
    else if (typeof value === 'number' ? value !== (value | 0) : typeof value === 'object' && value !== null)
      this.wholeUntil = number + WHOLE_ROWS;
    return this.writer.part(value);
  }

  private learn(key: string, place: number): void {
    const head = `${place === 0 ? '{' : ','}${JSON.stringify(key)}:`;
    this.keys[place] = key;
    this.heads[place] = [head, `${head}"`, `"${head}`, `"${head}"`];
  }
}
