import type { Reading } from '../reading.js';

export type BigIntegerForm = 'bigint' | 'string' | 'number';

/** As many as 2^53 has. */
const FEWEST_DIGITS = 16;
const [QUOTE, BACKSLASH] = [34, 92];

const isDigitAt = (json: string, at: number): boolean => at < json.length && (json.charCodeAt(at) ^ 48) < 10;

/** Where the integers past 2^53 start and end in valid JSON. It looks at few characters of a text that has none. */
function bigIntegersIn(json: string): [start: number, end: number][] | undefined {
  let found: [number, number][] | undefined;
  let checked = 0;
  let inString = false;
  for (let at = FEWEST_DIGITS - 1; at < json.length; at += FEWEST_DIGITS) {
    if (!isDigitAt(json, at)) continue;
    let start = at;
    while (start > 0 && isDigitAt(json, start - 1)) start--;
    while (isDigitAt(json, at)) at++;
    if (at - start < FEWEST_DIGITS) continue;
    if (json[start - 1] === '-') start--;
    if (!/[\s,:[]/.test(json[start - 1] ?? ' ') || /[.e]/i.test(json[at] ?? '')) continue;
    for (; checked < start; checked++) {
      const code = json.charCodeAt(checked);
      if (code === BACKSLASH) checked++;
      else if (code === QUOTE) inString = !inString;
    }
    if (!inString && !Number.isSafeInteger(Number(json.slice(start, at)))) (found ??= []).push([start, at]);
  }
  return found;
}

function quoted(json: string, integers: readonly [number, number][]): string {
  const cuts = [0, ...integers.flat()];
  return cuts.map((cut, at) => json.slice(cut, cuts[at + 1])).join('"');
}

type Tree = Record<string, unknown>;

/** Where one parse has a number and the other its digits, puts a bigint. No string can be mistaken for one. */
function withBigints(rounded: unknown, exact: unknown): unknown {
  const root = { value: rounded };
  const pairs: [Tree, Tree][] = [[root, { value: exact }]];
  for (let pair; (pair = pairs.pop());) {
    const [target, model] = pair;
    for (const key of Object.keys(target)) {
      const value = target[key];
      if (typeof value === 'number' && typeof model[key] === 'string') target[key] = BigInt(model[key]);
      else if (typeof value === 'object' && value !== null) pairs.push([value as Tree, model[key] as Tree]);
    }
  }
  return root.value;
}

/** Mends, or warns of, the integers that `JSON.parse` rounds. One reader warns once, however often it is read. */
export class BigIntegers {
  constructor(private form: BigIntegerForm | undefined) {}

  /** `value` is what `JSON.parse` has made of `json`, which starts on `line`. */
  mend(value: unknown, json: string, reading: Reading, line: number): unknown {
    const integers = this.form === 'number' ? undefined : bigIntegersIn(json);
    if (integers === undefined) return value;
    if (this.form === undefined) {
      this.form = 'number';
      const digits = json.slice(...integers[0]).replace(/(?<=^.{40}).+/, '…');
      const advice = "To keep its digits, set bigIntegers: 'bigint' or 'string'; to accept this, 'number'.";
      console.warn(reading.fault(line, `the integer ${digits} is past 2^53, and may be rounded. ${advice}`).message);
      return value;
    }
    const exact: unknown = JSON.parse(quoted(json, integers));
    return this.form === 'string' ? exact : withBigints(value, exact);
  }
}
