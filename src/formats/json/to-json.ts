import { SOURCE } from '../../kit/source.js';
import { describe } from '../../protocol/errors.js';
import { kindOf } from '../../protocol/kind.js';

/** Marks a bigint's digits while they pass through `JSON.stringify` as a string. Random, so no user's text has it. */
const BIGINT = `bigint-${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}:`;
const QUOTED_BIGINTS = new RegExp(`"${BIGINT}(-?\\d+)"`, 'g');

const markBigints = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? BIGINT + value : value);

/** As `JSON.stringify`, but writes a bigint as its digits, and refuses what that would silently leave empty. */
export class JsonWriter {
  /** A replacer is slow, so it is used only after a bigint has made `JSON.stringify` throw. */
  private metBigint = false;

  whole(value: unknown): string {
    return filled(this.part(value), value);
  }

  /** For a value within a record, where `undefined` means that it is left out. */
  part(value: unknown): string | undefined {
    if (typeof value === 'number') return Number.isFinite(value) ? String(value) : 'null';
    if (typeof value === 'bigint' && !('toJSON' in BigInt.prototype)) return String(value);
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    const json = this.stringify(value);
    if (json?.includes('{}')) JSON.stringify(value, (key, part) => markBigints(key, refuseOpaque(key, part)));
    return json;
  }

  private stringify(value: object): string | undefined {
    if (this.metBigint)
      return (JSON.stringify(value, markBigints) as string | undefined)?.replace(QUOTED_BIGINTS, '$1');
    try {
      return JSON.stringify(value);
    } catch {
      // Any other cause throws again.
      this.metBigint = true;
      return this.stringify(value);
    }
  }
}

/** As `JSON.stringify`, but refuses what that would silently leave empty. */
export function strictJson(value: unknown): string {
  const json = filled(JSON.stringify(value), value);
  if (json.includes('{}')) JSON.stringify(value, refuseOpaque);
  return json;
}

function filled(json: string | undefined, value: unknown): string {
  // JSON.stringify would write NaN or an invalid Date as null.
  if (json === undefined || json === 'null') throw noForm(value);
  return json;
}

export function cannotWrite(name: string, number: number, cause: unknown): TypeError {
  const reason = (cause as Error).message;
  return new TypeError(`${name}: record ${number} cannot be written: ${reason}. Convert it with map.`, { cause });
}

/** What a `JsonWriter` gives, with an error that names the writer and the record's `number`. */
export function toJson(name: string, value: unknown, number: number): string {
  try {
    return new JsonWriter().whole(value);
  } catch (cause) {
    throw cannotWrite(name, number, cause);
  }
}

/** Whether an object keeps its content where no key shows it, as a Map, a Promise or an Error does. */
export const isOpaque = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (!['Object', 'Array'].includes(kindOf(value)) || SOURCE in value) &&
  Object.keys(value).length === 0;

export const describeOpaque = (value: unknown): string =>
  typeof value === 'object' && value !== null
    ? `this ${SOURCE in value ? 'stream, which nothing has run' : kindOf(value)}`
    : describe(value);

const noForm = (value: unknown): Error => new TypeError(`JSON has no form for ${describeOpaque(value)}`);

function refuseOpaque(_key: string, value: unknown): unknown {
  if (isOpaque(value)) throw noForm(value);
  return value;
}
