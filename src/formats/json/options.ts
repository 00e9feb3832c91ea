import * as check from '../../protocol/checks.js';
import { TYPED_OPTIONS, type RecordOptions } from '../reading.js';
import type { BigIntegerForm } from './big-integers.js';

export interface JsonArrayOptions extends RecordOptions {
  /** What an integer past 2^53 becomes. Default: a number, which may be rounded, with a warning at the first. */
  bigIntegers?: BigIntegerForm;
}

export interface JsonLinesOptions extends RecordOptions {
  /** Says that lines are arrays, so that an input of one such line is not taken for a JSON array. Default: false. */
  arrays?: boolean;
  /** What an integer past 2^53 becomes. Default: a number, which may be rounded, with a warning at the first. */
  bigIntegers?: BigIntegerForm;
}

export const JSON_ARRAY_OPTIONS = { ...TYPED_OPTIONS, bigIntegers: check.oneOf('bigint', 'string', 'number') };
export const JSON_LINES_OPTIONS = { ...JSON_ARRAY_OPTIONS, arrays: check.flag };

/** JSON records are long, so a piece of the usual size would hold only a few. */
export const JSON_PIECE = 16 * 1024;

export const NULL_RECORD = 'the record is null, which cannot be an item.';
