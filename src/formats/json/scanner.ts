const [LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [10, 13, 32, 34, 44, 92];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/** Each `[` or `{` takes some fifty bytes once it is parsed, so a record of little else could exhaust the heap. */
const DEEPEST = 10_000;
const MOST_CONTAINERS = 2 ** 21;

/** Finds where a JSON value ends, in text that comes in pieces. Judging it is left to `JSON.parse`. */
export class ValueScanner {
  /** How many line breaks it has passed. */
  lineBreaks = 0;
  /** Why the value is too much to parse. */
  excess: string | undefined = undefined;
  private depth = 0;
  private containers = 0;
  private inString = false;
  private escaped = false;
  private afterCr = false;
  private readonly mostContainers: number;

  constructor(maxRecordLength: number) {
    this.mostContainers = Math.max(MOST_CONTAINERS, Math.floor(maxRecordLength / 8));
  }

  reset(): void {
    this.depth = this.containers = this.lineBreaks = 0;
    this.inString = this.escaped = this.afterCr = false;
    this.excess = undefined;
  }

  /** Goes on at `from`, and gives the index just after the value, or -1 if the text ends first. */
  scan(text: string, from: number): number {
    for (let at = from; at < text.length; at++) {
      if (this.inString) {
        if ((at = this.endOfString(text, at)) === text.length) return -1;
        // A line break in a string is a fault, and the likely sign of a missing quote.
        if (this.depth === 0 || text.charCodeAt(at) !== QUOTE) return at + 1;
        continue;
      }
      const code = text.charCodeAt(at);
      if (code === QUOTE) this.inString = true;
      else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        if (!this.open()) return at + 1;
      } else if (this.depth === 0) {
        if (code === COMMA || code === CLOSE_ARRAY || code <= SPACE) return at;
      } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
        if (--this.depth === 0) return at + 1;
      } else if (code === CR || (code === LF && !(at === 0 ? this.afterCr : text.charCodeAt(at - 1) === CR))) {
        this.lineBreaks++;
      }
    }
    this.afterCr = text.endsWith('\r');
    return -1;
  }

  private endOfString(text: string, from: number): number {
    let at = this.escaped ? from + 1 : from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH) at++;
      else if (code === QUOTE || code < SPACE) break;
    }
    this.escaped = at > text.length;
    this.inString = at >= text.length;
    this.afterCr = false;
    return Math.min(at, text.length);
  }

  private open(): boolean {
    if (++this.depth > DEEPEST) {
      this.excess = `the record is nested more than ${DEEPEST.toLocaleString('en')} deep. Are closing brackets missing?`;
    } else if (++this.containers > this.mostContainers) {
      const most = this.mostContainers.toLocaleString('en');
      this.excess = `the record has more than ${most} arrays and objects. To allow it, raise maxRecordLength.`;
    }
    return this.excess === undefined;
  }

  /** Why a whole text is too much to parse, if it is. Few have enough brackets to need a look. */
  excessOf(text: string): string | undefined {
    if (text.length <= DEEPEST || countUpTo(DEEPEST, '[', text) + countUpTo(DEEPEST, '{', text) <= DEEPEST)
      return undefined;
    this.reset();
    this.scan(text, text.length - text.trimStart().length);
    return this.excess;
  }
}

function countUpTo(most: number, character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= most; at = text.indexOf(character, at + 1)) count++;
  return count;
}
