import type { Settings } from '../dialect.js';
import type { Candidate } from './candidates.js';
import type { Start } from './comments.js';
import { isMarked } from './header.js';
import { Shape } from './shape.js';
import { survey, type Row, type Sample } from './survey.js';
import { findStart } from './titles.js';

/** A sample, as one candidate reads it. */
export interface Trial {
  readonly candidate: Candidate;
  /** The candidate's settings, and those that were given. */
  readonly settings: Settings;
  readonly rows: readonly Row[];
  readonly shape: Shape;
  readonly start: Start;
  /** The rows from the start on. */
  readonly table: readonly Row[];
  /** Whether the writer has marked the first row as the header. */
  readonly marked: boolean;
}

export function tryOut(sample: Sample, candidate: Candidate, given: Settings): Trial {
  const settings = { ...given, ...candidate.settings };
  const rows = survey(sample, settings);
  const own = rows.filter(({ remark }) => !remark);
  const shape = new Shape(own.length > 0 ? own : rows);
  const marked = isMarked(rows, settings);
  const isSettled = marked || rows.length === 0 || given.skipLines !== undefined;
  const start = isSettled ? { at: 0, sure: true } : findStart(rows, shape);
  return { candidate, settings, rows, shape, start, table: rows.slice(start.at), marked };
}
