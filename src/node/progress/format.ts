import type { StageReading } from '../../operators/observing/inspect.js';
import type { Status } from './tracker.js';

/** A user's text, with nothing left in it that a terminal would obey, or that would start or turn a line. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '·');

export const formatCount = (number: number): string => Math.round(number).toLocaleString('en-US');

export const titleOf = ({ name, label }: StageReading): string =>
  printable(label === undefined ? name : `${name} "${label}"`);

/** Rounded down, so that 100% means all. */
export const percent = (share: number): string => `${Math.floor(100 * share)}%`;

export const speed = (rate: number, unit: string): string =>
  `${rate > 0 && rate < 10 ? Number(rate.toPrecision(2)) : formatCount(rate)} ${unit}/s`;

export function duration(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** In milliseconds. A shorter job has too few samples to name its bottleneck. */
const MIN_TIME_FOR_BOTTLENECK = 500;

/** A status as one plain line, for a log and for the end. */
export function statusLine(status: Status, unit: string, last: boolean): string {
  const { stages, count, rate, elapsed, share, left, bottleneck } = status;
  const time = elapsed < 59_000 ? `${(elapsed / 1000).toFixed(1)} s` : duration(elapsed);
  const facts = [`${formatCount(count)} ${unit} in ${time}`, speed(rate, unit)];
  if (share !== undefined) facts.push(`${percent(share)} read`);
  if (left !== undefined && !last) facts.push(`${duration(left)} left`);
  if (elapsed >= MIN_TIME_FOR_BOTTLENECK)
    facts.push(`bottleneck: ${bottleneck < 0 ? 'the consumer' : titleOf(stages[bottleneck])}`);
  return facts.join(', ');
}
