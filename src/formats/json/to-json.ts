import { describe } from '../../protocol/errors.js';

/** As `JSON.stringify`, but refuses what that would silently leave empty. */
export function strictJson(value: unknown): string {
  const json = JSON.stringify(value) as string | undefined;
  // JSON.stringify would write NaN or an invalid Date as null.
  if (json === undefined || json === 'null') throw noForm(value);
  if (json.includes('{}')) JSON.stringify(value, refuseOpaque);
  return json;
}

/** `strictJson`, with an error that names the writer and the record's `number`. */
export function toJson(name: string, value: unknown, number: number): string {
  try {
    return strictJson(value);
  } catch (cause) {
    throw new TypeError(
      `${name}: record ${number} cannot be written: ${(cause as Error).message}. Convert it with map.`,
      { cause },
    );
  }
}

/** Whether an object keeps its content where no key shows it, as a Map, a Promise or an Error does. */
export const isOpaque = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  !['Object', 'Array'].includes(tagOf(value)) &&
  Object.keys(value).length === 0;

const tagOf = (value: object): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const kindOf = (value: unknown): string =>
  typeof value === 'object' && value !== null ? `this ${tagOf(value)}` : describe(value);

const noForm = (value: unknown): Error => new TypeError(`JSON has no form for ${kindOf(value)}`);

function refuseOpaque(_key: string, value: unknown): unknown {
  if (isOpaque(value)) throw noForm(value);
  return value;
}
