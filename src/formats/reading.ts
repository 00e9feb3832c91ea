import * as check from '../protocol/checks.js';
import { ENCODING } from './text/charset.js';
import { FormatError } from './format-error.js';

export interface TextOptions {
  /** Any name that `TextDecoder` knows. A byte-order mark overrules it. Default: UTF-8, or UTF-16 if it shows. */
  encoding?: string;
  /** The most characters that one line or record may have. Default: 16,777,216. */
  maxRecordLength?: number;
}

export interface RecordOptions extends TextOptions {
  /** Takes each record that cannot be read, and lets the stream go on. To stop after all, throw. */
  onBadRecord?: (error: FormatError) => void;
}

export const TEXT_OPTIONS = { encoding: ENCODING, maxRecordLength: check.limit };
export const RECORD_OPTIONS = { ...TEXT_OPTIONS, onBadRecord: check.callback };

/** What all parsers of one input share: its name, its limit, and what becomes of its faults. */
export class Reading {
  readonly limit: number;

  constructor(
    readonly operator: string,
    readonly options: RecordOptions,
    private readonly file?: string,
  ) {
    this.limit = options.maxRecordLength ?? 2 ** 24;
  }

  fault(line: number, reason: string, text?: string): FormatError {
    return new FormatError(this.operator, { file: this.file, line, text }, reason);
  }

  tooLong(line: number, advice = ''): FormatError {
    const limit = this.limit.toLocaleString('en');
    return this.fault(
      line,
      `the record is longer than ${limit} characters. ${advice}To allow it, raise maxRecordLength.`,
    );
  }

  /** Hands a record to `onBadRecord`, or throws if there is none. */
  reject(line: number, reason: string, text: string): void {
    const { onBadRecord } = this.options;
    if (onBadRecord === undefined) throw this.fault(line, `${reason} To skip such records, give onBadRecord.`, text);
    onBadRecord(this.fault(line, reason, text));
  }
}
