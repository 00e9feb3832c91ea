import type { SampleRow } from './sample.js';

/** The share of the items that pass, or 0 if there are none. */
export const shareOf = <T>(items: readonly T[], test: (item: T, at: number) => boolean): number =>
  items.filter(test).length / (items.length || 1);

/** The weighted mode of a measure over the rows. A tie goes to the later row. */
export function usual<Row>(rows: readonly Row[], measure: (row: Row) => number, weigh = (_: Row): number => 1): number {
  const weights = new Map<number, number>();
  for (const row of rows) weights.set(measure(row), (weights.get(measure(row)) ?? 0) + weigh(row));
  return rows.map(measure).reduce((best, each) => (weights.get(each)! >= (weights.get(best) ?? 0) ? each : best), 0);
}

export const widthOf = ({ cells }: SampleRow): number => cells.length;
const filledOf = ({ filled }: SampleRow): number => filled;

export class TableShape {
  readonly width: number;
  /** The width without the columns at the right that no row fills. */
  readonly usedWidth: number;
  readonly filled: number;

  constructor(rows: readonly SampleRow[]) {
    // Titles and settings have a cell or two, and may outnumber the rows of a short table.
    const startsTable = (row: SampleRow, at: number): boolean =>
      row.afterGap && row.kinds.every((kind) => kind === 'word') && rows[at + 2]?.cells.length === row.cells.length;
    const mayHaveSettings = rows.length > 8 || rows.some(startsTable);
    this.width = usual(rows, widthOf, ({ filled }) => (filled > 2 && mayHaveSettings ? 4 : 1));
    const fitting = rows.filter((row) => widthOf(row) === this.width);
    this.usedWidth = Math.max(0, ...fitting.map(({ used }) => used));
    this.filled = usual(fitting, filledOf, (row) => Math.min(row.filled, 4));
  }

  readonly fits = ({ cells, used }: SampleRow): boolean => cells.length >= this.usedWidth && used <= this.width;

  /** Whether a row fills more than half as many cells as most do. */
  readonly isFull = ({ filled }: SampleRow): boolean => filled * 2 > this.filled;
}
