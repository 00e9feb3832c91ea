/**
 * A copy of `text` that stands alone. Engines make a substring a view of its parent, so that one line
 * kept as a key would keep its whole chunk alive, and a few lines from each chunk the whole file.
 */
export function detached(text: string): string {
  return text.length < 13 ? text : (' ' + text).slice(1);
}

/** Gathers the pieces of a long text, in linear time and in little more memory than the text takes. */
export class TextBuilder {
  length = 0;
  private joined = '';
  private pieces: string[] = [];

  add(piece: string): void {
    this.length += piece.length;
    if (this.pieces.push(piece) < 1024) return;
    this.joined += this.pieces.join('');
    this.pieces = [];
  }

  /** Returns the text, and starts anew. */
  take(): string {
    const text = this.joined + this.pieces.join('');
    this.length = 0;
    this.joined = '';
    this.pieces = [];
    return text;
  }
}
