import * as check from '../protocol/checks.js';

export const MILLISECOND = 1_000_000n;

const BIGINT = check.rule('the nanoseconds', 'a bigint', (value) => typeof value === 'bigint');

/** Rounds down, where `/` rounds a negative bigint up. */
export const floorDivide = (n: bigint, divisor: bigint): bigint => n / divisor - (n % divisor < 0n ? 1n : 0n);

/**
 * A Date that keeps the digits below a millisecond, and shows them as text and as JSON.
 * @example new PreciseDate(1_500_000n).toISOString(); // → '1970-01-01T00:00:00.001500Z'
 */
export class PreciseDate extends Date {
  /** The nanoseconds past its millisecond, from 0 to 999,999. */
  readonly nanoseconds: number;

  constructor(epochNanoseconds: bigint) {
    const milliseconds = floorDivide(BIGINT('PreciseDate', epochNanoseconds), MILLISECOND);
    super(Number(milliseconds));
    this.nanoseconds = Number(epochNanoseconds - milliseconds * MILLISECOND);
  }

  /** The nanoseconds since 1970. */
  get epochNanoseconds(): bigint {
    return BigInt(this.getTime()) * MILLISECOND + BigInt(this.nanoseconds);
  }

  override toISOString(): string {
    const digits = String(this.nanoseconds)
      .padStart(6, '0')
      .replace(/(000)+$/, '');
    return `${super.toISOString().slice(0, -1)}${digits}Z`;
  }
}
