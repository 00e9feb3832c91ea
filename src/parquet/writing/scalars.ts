import type { ConvertedType } from 'hyparquet/src/types.js';
import { kindOf } from '../../protocol/kind.js';
import { parseDecimal } from '../decimal.js';
import { date, interval, time, timestamp } from './moments.js';
import type { ScalarEncoder } from './scalar.js';

const when = (fits: (value: unknown) => boolean) => (value: unknown) => (fits(value) ? value : undefined);

/** UTF-8 has no form for half a surrogate pair. */
const isText = (value: unknown): value is string => typeof value === 'string' && !/\p{Surrogate}/u.test(value);

function isJson(value: unknown): boolean {
  try {
    return isText(value) && JSON.parse(value) !== undefined;
  } catch {
    return false;
  }
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const SIMPLE: Record<string, ScalarEncoder> = {
  null: { element: { type: 'INT32', logical_type: { type: 'NULL' } }, takes: 'null', store: () => undefined },
  boolean: { element: { type: 'BOOLEAN' }, takes: 'true or false', store: when((value) => typeof value === 'boolean') },
  double: { element: { type: 'DOUBLE' }, takes: 'a number', store: when((value) => typeof value === 'number') },
  float: {
    element: { type: 'FLOAT' },
    takes: 'a number that Math.fround leaves as it is',
    store: when((value) => typeof value === 'number' && Object.is(Math.fround(value), value)),
  },
  string: {
    element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
    takes: 'a string of whole characters',
    store: when(isText),
  },
  // Given the converted type, the library would stringify the text again.
  json: { element: { type: 'BYTE_ARRAY', logical_type: { type: 'JSON' } }, takes: 'JSON text', store: when(isJson) },
  uuid: {
    element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
    takes: 'a UUID as text',
    store: (value) => (typeof value === 'string' && UUID.test(value) ? value.toLowerCase() : undefined),
  },
  binary: {
    element: { type: 'BYTE_ARRAY' },
    takes: 'a Uint8Array',
    store: (value) => (kindOf(value) === 'Uint8Array' ? new Uint8Array(value as Uint8Array) : undefined),
  },
  date,
  interval,
};

function integer(isSigned: boolean, bitWidth: number): ScalarEncoder {
  const [min, max] = [isSigned ? -(2n ** BigInt(bitWidth - 1)) : 0n, 2n ** BigInt(bitWidth - Number(isSigned)) - 1n];
  const [low, high] = [Number(min), Number(max)];
  const fits = (n: unknown): boolean =>
    typeof n === 'bigint'
      ? n >= min && n <= max
      : Number.isSafeInteger(n) && (n as number) >= low && (n as number) <= high;
  return {
    // No logical type, since the library writes its width in a form that other readers refuse.
    element: {
      type: bitWidth === 64 ? 'INT64' : 'INT32',
      converted_type: `${isSigned ? '' : 'U'}INT_${bitWidth}` as ConvertedType,
    },
    takes: `a bigint or a safe integer from ${min} to ${max}`,
    store: (value) => (fits(value) ? (bitWidth === 64 ? BigInt : Number)(value as number) : undefined),
  };
}

function decimal(precision: number, scale: number): ScalarEncoder | undefined {
  if (precision < 1 || scale > precision) return undefined;
  const limit = 10n ** BigInt(precision);
  const type = precision <= 9 ? 'INT32' : precision <= 18 ? 'INT64' : 'FIXED_LEN_BYTE_ARRAY';
  const type_length = precision <= 18 ? undefined : Math.ceil((limit.toString(2).length + 1) / 8);
  const logical_type = { type: 'DECIMAL', precision, scale } as const;
  // A number past the safe integers may have lost digits already.
  const isExact = (n: unknown): boolean =>
    typeof n === 'number' ? Math.abs(n) <= Number.MAX_SAFE_INTEGER : typeof n === 'string' || typeof n === 'bigint';
  return {
    element: { type, type_length, converted_type: 'DECIMAL', precision, scale, logical_type },
    takes: `a number, or the text of one, with at most ${precision - scale} digits before the point and ${scale} after it`,
    store(value) {
      const unscaled = isExact(value) ? parseDecimal(String(value), scale) : undefined;
      return unscaled !== undefined && unscaled < limit && unscaled > -limit ? unscaled : undefined;
    },
  };
}

/** The scalar that a name stands for, in either case. */
export function scalarOf(given: string): ScalarEncoder | undefined {
  const name = given.toLowerCase();
  let match;
  if ((match = /^(u?)int(8|16|32|64)$/.exec(name))) return integer(!match[1], Number(match[2]));
  if ((match = /^decimal\((\d{1,3}), ?(\d{1,3})\)$/.exec(name))) return decimal(Number(match[1]), Number(match[2]));
  if ((match = /^time(?:\(([369])\))?$/.exec(name))) return time(Number(match[1] ?? 6));
  if ((match = /^(local )?timestamp(?:\(([369])\))?$/.exec(name))) return timestamp(Number(match[2] ?? 6), !match[1]);
  return Object.hasOwn(SIMPLE, name) ? SIMPLE[name] : undefined;
}
