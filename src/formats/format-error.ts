import type { SchemaIssue } from '../operators/rejecting/schema.js';

/** Options of a reader that most likely settle a fault. Add them to those that were given. */
export interface Suggestion {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly spaced?: boolean;
  readonly quotes?: boolean;
  readonly quote?: string;
  readonly escape?: string | false;
  readonly comment?: string;
  readonly skipLines?: number;
  readonly header?: boolean | readonly string[];
  readonly ragged?: boolean;
  readonly columns?: readonly string[];
}

/** Where in its input a fault lies. */
export interface Place {
  /** The file's name, if the input is a file. */
  readonly file?: string | undefined;
  /** The line on which the record starts, from 1. */
  readonly line: number;
  /** The record as it stands in the input. Empty for a fault that belongs to no record. */
  readonly text?: string;
}

/** Input that cannot be read as the format that was asked for. */
export class FormatError extends Error implements Place {
  override readonly name = 'FormatError';
  readonly file: string | undefined;
  readonly line: number;
  readonly text: string;
  /** For a fault of the layout or the encoding, the options that most likely settle it. */
  declare readonly suggestion?: Suggestion;
  /** For a record that its schema refuses, the first column at fault. */
  declare readonly column?: string;
  /** For a record that its schema refuses, all that the schema found. */
  declare readonly issues?: readonly SchemaIssue[];

  constructor(operator: string, { file, line, text }: Place, reason: string);
  constructor(operator: string, place: Place, reason: string, suggestion: Suggestion | undefined);
  constructor(operator: string, { file, line, text = '' }: Place, reason: string, suggestion?: Suggestion) {
    const advice = suggestion === undefined ? '' : ` Try ${asCode(suggestion)}.`;
    super(`${operator}: ${file === undefined ? '' : `${file}, `}line ${line}: ${reason}${advice}`);
    this.file = file;
    this.line = line;
    this.text = text;
    if (suggestion !== undefined) this.suggestion = suggestion;
  }
}

function asCode(options: Suggestion): string {
  const literal = (value: unknown): string => JSON.stringify(value).replace(/^"([^']*)"$/, "'$1'");
  const fields = Object.entries(options).map(([name, value]) => `${name}: ${literal(value)}`);
  return `{ ${fields.join(', ')} }`;
}
