import { isUtf8 } from 'node:buffer';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import type { LogicalType, SchemaElement } from 'hyparquet/src/types.js';
import { decimalOf } from '../decimal.js';
import { ParquetFault } from '../error.js';
import { clockOf, DAY, DIGITS, tickOf } from '../time.js';
import type { ParquetScalar } from '../types.js';
import { dateConversions, type Timestamps } from './moments.js';
import type { Cut } from './values.js';

/** How the stored values of a leaf become JavaScript's. */
export interface ScalarDecoder {
  readonly type: ParquetScalar;
  /** Default: a view of the page. */
  readonly cut?: Cut;
  /** Runs once for an entry of a dictionary. It throws a `ParquetFault` for a value that cannot be given exactly. */
  convert?(stored: never): unknown;
  /** Runs for each row, so that no two rows share an object. */
  fresh?(converted: never): unknown;
}

/** The logical type for each converted type, which is all that older files have. */
const CONVERTED: Record<string, LogicalType> = {
  UTF8: { type: 'STRING' },
  TIME_MILLIS: { type: 'TIME', unit: 'MILLIS', isAdjustedToUTC: true },
  TIME_MICROS: { type: 'TIME', unit: 'MICROS', isAdjustedToUTC: true },
  TIMESTAMP_MILLIS: { type: 'TIMESTAMP', unit: 'MILLIS', isAdjustedToUTC: true },
  TIMESTAMP_MICROS: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: true },
};

function logicalTypeOf({ logical_type, converted_type = '' as never, precision, scale }: SchemaElement): LogicalType {
  if (logical_type?.type !== undefined && converted_type !== 'INTERVAL') return logical_type;
  const [, unsigned, bits] = /^(U?)INT_(\d+)$/.exec(converted_type) ?? [];
  if (bits !== undefined) return { type: 'INTEGER', bitWidth: Number(bits), isSigned: !unsigned };
  return CONVERTED[converted_type] ?? { type: converted_type, precision, scale: scale ?? 0 };
}

const text = (type: ParquetScalar): ScalarDecoder => ({
  type,
  cut(bytes, start, end) {
    const decoded = bytes.toString('utf8', start, end);
    return decoded.includes('\uFFFD') && !isUtf8(bytes.subarray(start, end)) ? bytes.subarray(start, end) : decoded;
  },
  convert(stored: unknown) {
    if (typeof stored !== 'string') throw new ParquetFault('the text is not valid UTF-8.');
    return stored;
  },
});

/** Two's complement, with the high byte first. */
const bigintOf = (bytes: Buffer): bigint => BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`));

/** The Julian day of 1970-01-01. */
const EPOCH = 2_440_588;

export function scalarOf(element: SchemaElement, timestamps: Timestamps): ScalarDecoder {
  const logical = logicalTypeOf(element);
  switch (logical.type) {
    case 'STRING':
    case 'ENUM':
      return text('string');
    case 'JSON':
      return text('json');
    case 'NULL':
      return { type: 'null' };
    case 'INTEGER': {
      const type = `${logical.isSigned ? '' : 'u'}int${logical.bitWidth}` as ParquetScalar;
      if (logical.isSigned) return { type };
      return {
        type,
        convert: element.type === 'INT64' ? (n: bigint) => BigInt.asUintN(64, n) : (n: number) => n >>> 0,
      };
    }
    case 'DECIMAL':
      return {
        type: `decimal(${logical.precision},${logical.scale})`,
        convert: (n: number | bigint | Buffer) => decimalOf(typeof n === 'object' ? bigintOf(n) : n, logical.scale),
      };
    case 'FLOAT16':
      return { type: 'float', convert: parseFloat16 };
    case 'UUID':
      return {
        type: 'uuid',
        convert: (bytes: Buffer) => bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
      };
    case 'INTERVAL':
      return {
        type: 'interval',
        fresh: (bytes: Buffer) => ({
          months: bytes.readUInt32LE(0),
          days: bytes.readUInt32LE(4),
          milliseconds: bytes.readUInt32LE(8),
        }),
      };
    case 'TIME': {
      const digits = DIGITS[logical.unit];
      const tick = tickOf(digits);
      return { type: `time(${digits})`, convert: (n: number | bigint) => clockOf(BigInt(n) * tick, digits) };
    }
    case 'DATE':
      return { type: 'date', ...dateConversions(timestamps, (days: number) => BigInt(days) * DAY, 0, false) };
    case 'TIMESTAMP': {
      const { unit, isAdjustedToUTC: zoned } = logical;
      const tick = tickOf(DIGITS[unit]);
      const type = `${zoned ? '' : 'local '}timestamp(${DIGITS[unit]})` as const;
      return { type, ...dateConversions(timestamps, (n: bigint) => n * tick, DIGITS[unit], zoned) };
    }
  }
  if (element.type === 'INT96') {
    const nanosecondsOf = (bytes: Buffer): bigint =>
      BigInt(bytes.readInt32LE(8) - EPOCH) * DAY + bytes.readBigInt64LE();
    return { type: 'local timestamp(9)', ...dateConversions(timestamps, nanosecondsOf, 9, false) };
  }
  if (element.type === 'BOOLEAN') return { type: 'boolean', convert: Boolean };
  // A copy, since a view would keep its whole page in memory.
  if (element.type!.endsWith('BYTE_ARRAY')) return { type: 'binary', fresh: (bytes: Buffer) => new Uint8Array(bytes) };
  return { type: element.type!.toLowerCase() as ParquetScalar };
}
