import type { Rejected } from '../operators/rejecting/rejection.js';
import type { ReadContext } from './reading.js';

/** A boundary between two records, and all that a new parser needs in order to go on from there. */
export interface Bookmark {
  /** How many UTF-16 units of the text that the parser was given stand before it. */
  readonly offset: number;
  /** The line that it is on. */
  readonly line: number;
  /** What has been learnt about the input, as plain JSON. */
  readonly layout?: unknown;
}

/** Finds records in text, one for each call, so that nothing is judged before it is wanted. */
export interface Parser<T> {
  /** The line on which the record that was given last starts. */
  readonly line: number;
  /** That record as it stands in the input, if it can be given a schema. */
  readonly text?: string;
  /** The line that the text written so far ends on. */
  readonly lastLine: number;
  /** The names that all records have, once they are known. */
  readonly columns?: readonly string[] | undefined;
  /** About how many bytes to decode for each `write`. */
  readonly pieceSize?: number;
  /** Takes more text. Called only when `next` has given `undefined`. */
  write(text: string): void;
  /** No more text will come. Unless the input is `whole`, an unfinished record is left out. */
  end(whole: boolean): void;
  /** The next record, what `ReadContext.rejected` makes of a bad one, or `undefined` if no more have come yet. */
  next(): T | Rejected | undefined;
  /** Just after the record that was given last, or `undefined` before the first. */
  bookmark?(): Bookmark | undefined;
}

/** Makes a parser for one input. With `from`, its text starts at that bookmark, and its offsets at 0. */
export type Format<T> = (reading: ReadContext, from?: Bookmark) => Parser<T>;
