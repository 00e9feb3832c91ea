import type { CsvSettings } from '../dialect.js';
import type { Candidate } from './candidates.js';
import type { TableStart } from './comments.js';
import { isMarked } from './header.js';
import { parseSample, type CsvSample, type SampleRow } from './sample.js';
import { TableShape } from './shape.js';
import { findStart } from './titles.js';

/** A sample, as one candidate reads it. */
export interface DialectTrial {
  readonly candidate: Candidate;
  /** The candidate's settings, and those that were given. */
  readonly settings: CsvSettings;
  readonly rows: readonly SampleRow[];
  readonly shape: TableShape;
  readonly start: TableStart;
  /** The rows from the start on. */
  readonly table: readonly SampleRow[];
  /** Whether the writer has marked the first row as the header. */
  readonly marked: boolean;
}

export function tryDialect(sample: CsvSample, candidate: Candidate, given: CsvSettings): DialectTrial {
  const settings = { ...given, ...candidate.settings };
  const rows = parseSample(sample, settings);
  const own = rows.filter(({ leadingComment }) => !leadingComment);
  const shape = new TableShape(own.length > 0 ? own : rows);
  const marked = isMarked(rows, settings);
  const isSettled = marked || rows.length === 0 || given.skipLines !== undefined;
  const start = isSettled ? { at: 0, sure: true } : findStart(rows, shape);
  return { candidate, settings, rows, shape, start, table: rows.slice(start.at), marked };
}
