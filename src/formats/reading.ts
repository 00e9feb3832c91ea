import { Rejected } from '../operators/rejecting/rejection.js';
import { SCHEMA, type Schema } from '../operators/rejecting/schema.js';
import type { SchemaFailure } from '../operators/rejecting/records.js';
import * as check from '../protocol/checks.js';
import { REJECTS_OPTIONS, type Rejects } from '../streams/rejects.js';
import { FormatError, type Place, type Suggestion } from './format-error.js';
import { ENCODING } from './text/charset.js';
import { detached } from './text/text.js';

export interface TextOptions {
  /** Any name that `TextDecoder` knows. A byte-order mark overrules it. Default: UTF-8, or UTF-16 if it shows. */
  encoding?: string;
  /** The most characters that one line or record may have. Default: 16,777,216. */
  maxRecordLength?: number;
}

export interface RecordOptions extends TextOptions {
  /** Takes each record that cannot be read, and lets the stream go on. To stop after all, throw. */
  onBadRecord?: (error: FormatError) => void;
  /** Takes the records that cannot be read or validated, as a stream of their own, and lets the others go on. */
  rejects?: Rejects<unknown, FormatError>;
}

/** The options that change the type of a reader's items. */
export interface Typed<T> {
  /** A Standard Schema that each record must pass. The items are its output. */
  schema?: Schema<T>;
  /** Whether each record is paired with its file and line. Default: false. */
  positions?: boolean;
}

/** Where a record stands. */
export interface Position {
  /** The file's name, if the input is a file. */
  readonly file: string | undefined;
  /** The line on which the record starts, from 1. */
  readonly line: number;
}

export const TEXT_OPTIONS = { encoding: ENCODING, maxRecordLength: check.limit };
const RECORD_OPTIONS = { ...TEXT_OPTIONS, ...REJECTS_OPTIONS, onBadRecord: check.callback };
export const TYPED_OPTIONS = { ...RECORD_OPTIONS, schema: SCHEMA, positions: check.flag };

/** What all readers of text look at in their options. */
export type ReadingOptions = RecordOptions & Typed<unknown> & { guess?: boolean };

/** What a parser needs to know of one input: its name, the options, and how to report its faults. */
export class ReadContext {
  readonly limit: number;
  /** Whether the stream goes on after a bad record. */
  readonly tolerant: boolean;
  /** The encoding in use, once bytes have shown it. */
  encoding: string | undefined = undefined;

  constructor(
    readonly operator: string,
    readonly options: ReadingOptions,
    readonly file?: string,
  ) {
    if (options.rejects !== undefined && options.onBadRecord !== undefined) {
      throw new TypeError(`${operator}: rejects and onBadRecord would both take the bad records. Give only one.`);
    }
    this.limit = options.maxRecordLength ?? 2 ** 24;
    this.tolerant = options.rejects !== undefined || options.onBadRecord !== undefined;
  }

  /** A new context with the same options. */
  forInput(file?: string): ReadContext {
    return new ReadContext(this.operator, this.options, file);
  }

  fault(line: number, reason: string, text?: string, suggestion?: Suggestion): FormatError {
    return new FormatError(this.operator, { file: this.file, line, text }, reason, suggestion);
  }

  tooLong(line: number, advice = ''): FormatError {
    const reason = `the record is longer than ${this.limit.toLocaleString('en')} characters.`;
    return this.fault(line, `${reason} ${advice}To allow it, raise maxRecordLength.`);
  }

  /** What a parser returns for a record that it cannot read. Throws, unless bad records are tolerated. */
  rejected(line: number, reason: string, text: string, suggestion?: Suggestion): Rejected {
    const fault = (advice = ''): FormatError => this.fault(line, reason + advice, text, suggestion);
    if (!this.tolerant) throw fault(' To skip such records, give onBadRecord; to keep them aside, rejects.');
    return new Rejected(text, stackless(fault));
  }

  /** Like `rejected`, for a record that its schema refuses. */
  refused({ line, text = '' }: Place, record: unknown, reason: string, failure: SchemaFailure): Rejected {
    const fault = (advice = ''): FormatError =>
      Object.assign(this.fault(line, reason + advice, detached(text)), failure);
    if (!this.tolerant) throw fault(' To keep such records aside, give rejects.');
    return new Rejected(record, stackless(fault));
  }
}

/** A stack would show only the parser, and takes a third of the time that a bad record costs. */
function stackless(create: () => FormatError): FormatError {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return create();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
