import { warn } from '../../protocol/warnings.js';
import type { ReadContext } from '../reading.js';

export type BigIntegerForm = 'bigint' | 'string' | 'number';

type Tree = Record<string, unknown>;

/** Below this depth, the text is searched in any case, so that the stack stays small. */
const DEEPEST_LOOK = 64;
const [QUOTE, BACKSLASH] = [34, 92];
/** Sixteen digits or more, as 2^53 has, with no fraction or exponent on either side. */
const LONG_INTEGER = /(?<![^\s,:[])-?\d{16,}(?![\d.e])/gi;

/** Looking through the values is several times quicker than searching their text. */
function mayBeRounded(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (typeof value !== 'object') return false;
  if (depth === DEEPEST_LOOK) return true;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) if (mayBeRounded(value[at], depth + 1)) return true;
  } else {
    for (const key in value) {
      const part = (value as Tree)[key];
      if (typeof part !== 'string' && mayBeRounded(part, depth + 1)) return true;
    }
  }
  return false;
}

/** Where the integers past 2^53 start and end in valid JSON. */
function bigIntegersIn(json: string): [start: number, end: number][] {
  const found: [number, number][] = [];
  let checked = 0;
  let inString = false;
  for (const { 0: digits, index } of json.matchAll(LONG_INTEGER)) {
    for (; checked < index; checked++) {
      const code = json.charCodeAt(checked);
      if (code === BACKSLASH) checked++;
      else if (code === QUOTE) inString = !inString;
    }
    if (!inString && !Number.isSafeInteger(Number(digits))) found.push([index, index + digits.length]);
  }
  return found;
}

function quoted(json: string, integers: readonly [number, number][]): string {
  const cuts = [0, ...integers.flat()];
  return cuts.map((cut, at) => json.slice(cut, cuts[at + 1])).join('"');
}

/** Puts a bigint wherever `rounded` has a number and `exact` has its digits as a string. */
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

/** Restores, or warns of, the integers that `JSON.parse` rounds. A reader warns once, however often it runs. */
export class BigIntegers {
  constructor(private form: BigIntegerForm | undefined) {}

  /** `value` is what `JSON.parse` has made of `json`, which starts on `line`. */
  restore(value: unknown, json: string, reading: ReadContext, line: number): unknown {
    return this.form !== 'number' && mayBeRounded(value) ? this.search(value, json, reading, line) : value;
  }

  private search(value: unknown, json: string, reading: ReadContext, line: number): unknown {
    const integers = bigIntegersIn(json);
    if (integers.length === 0) return value;
    if (this.form === undefined) {
      this.form = 'number';
      const digits = json.slice(...integers[0]).replace(/(?<=^.{40}).+/, '…');
      const advice = "To keep its digits, set bigIntegers: 'bigint' or 'string'; to accept this, 'number'.";
      const { message } = reading.fault(line, `the integer ${digits} is past 2^53, and may be rounded. ${advice}`);
      warn('INTEGER_ROUNDED', message);
      return value;
    }
    const exact: unknown = JSON.parse(quoted(json, integers));
    return this.form === 'string' ? exact : withBigints(value, exact);
  }
}
