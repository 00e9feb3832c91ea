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

  constructor(operator: string, { file, line, text = '' }: Place, reason: string) {
    super(`${operator}: ${file === undefined ? '' : `${file}, `}line ${line}: ${reason}`);
    this.file = file;
    this.line = line;
    this.text = text;
  }
}
