import * as check from '../../protocol/checks.js';
import type { Suggestion } from '../format-error.js';
import { likelyCodePage, likelyWithZeros, strictDecoder } from './code-page.js';
import { endOfWholeCharacters, markedEncoding, needsMoreToTell, unmarkedUtf16, whyNotText } from './signatures.js';

export const ENCODING = check.rule('the encoding', 'a name like "utf-8" or "windows-1252"', (name) => {
  try {
    return typeof name === 'string' && Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
});

const NO_BYTES: Uint8Array = new Uint8Array(0);
const STREAM = { stream: true };
/** A zero byte this near the start is taken for a sign that the input is not UTF-8. */
const WATCHED_BYTES = 1024;
/** How many bytes, from the first bad one on, the encoding is judged by. */
const SAMPLE_BYTES = 16 * 1024;

/** Invalid bytes have been met, and a sample is being gathered to detect their encoding. */
interface EncodingDetection {
  readonly problem: string;
  readonly detect: (sample: Uint8Array) => string | Promise<string>;
  detected?: string;
}

/** Turns bytes into text. At bytes that are not valid it stops, with all that came before them, and sets `problem`. */
export class CharsetDecoder {
  problem: string | undefined = undefined;
  suggestion: Suggestion | undefined = undefined;
  /** Set while a code page is being judged. Once it has resolved, call `decode` again, with no bytes. */
  pending: Promise<void> | undefined = undefined;
  private decoder: TextDecoder | undefined = undefined;
  /** Stays one chunk behind `decoder`, so that it can go through a failed chunk byte by byte. */
  private trailingDecoder: TextDecoder | undefined = undefined;
  private detection: EncodingDetection | undefined = undefined;
  private carried = NO_BYTES;
  private watched = 0;
  private hasBom = false;

  /** With `mayGuess`, input that has been ASCII so far goes on in the code page that would have been suggested. */
  constructor(
    private readonly given: string | undefined,
    private mayGuess = false,
  ) {}

  /** The encoding in use, once it has been chosen. */
  get encoding(): string | undefined {
    return this.decoder?.encoding;
  }

  /** Whether bytes have been taken whose text has not been given. */
  get holding(): boolean {
    return this.carried.length > 0;
  }

  /** Starts in the middle of an input, whose encoding is already known. */
  resume(encoding: string): void {
    this.use(encoding);
    this.mayGuess &&= this.given === undefined && this.trailingDecoder === undefined;
  }

  decode(chunk: Uint8Array, last = false): string {
    const bytes = this.carried.length === 0 ? chunk : joined(this.carried, chunk);
    this.carried = NO_BYTES;
    if (this.detection !== undefined) return this.detectEncoding(this.detection, bytes, last);
    if (this.decoder === undefined) {
      if (!last && needsMoreToTell(bytes)) return this.carry(bytes, 0);
      this.choose(bytes);
      if (this.problem !== undefined) return '';
    }
    return this.trailingDecoder === undefined ? this.decodeUtf8(bytes, last) : this.decodeOther(bytes, last);
  }

  private choose(start: Uint8Array): void {
    const known = markedEncoding(start) ?? this.given ?? unmarkedUtf16(start);
    this.problem =
      known === 'utf-32' ? 'the text is UTF-32, which cannot be read. Save it as UTF-8.' : whyNotText(start);
    if (this.problem !== undefined) return;
    this.use(known ?? 'utf-8');
    this.hasBom = markedEncoding(start) !== undefined;
    this.mayGuess &&= known === undefined;
    if (known === undefined) this.watched = WATCHED_BYTES;
  }

  private use(encoding: string): void {
    this.decoder = strictDecoder(encoding);
    this.trailingDecoder = this.decoder.encoding === 'utf-8' ? undefined : strictDecoder(encoding);
    this.watched = 0;
  }

  // Whole characters only, since Node decodes several times faster without `stream`.
  private decodeUtf8(bytes: Uint8Array, last: boolean): string {
    const zero = this.watched > 0 ? bytes.subarray(0, this.watched).indexOf(0) : -1;
    const end = zero >= 0 ? zero : last ? bytes.length : endOfWholeCharacters(bytes);
    let text: string;
    try {
      text = this.decoder!.decode(bytes.subarray(0, end));
    } catch {
      return this.decodeValidPrefix(strictDecoder('utf-8'), bytes, last);
    }
    this.watched -= end;
    this.mayGuess &&= text.length === end;
    if (zero < 0) return text + this.carry(bytes, end);
    const problem = 'there is a zero byte, so this is UTF-16 or not text. Set encoding to the one it is in.';
    const offset = WATCHED_BYTES - this.watched;
    const detect = (sample: Uint8Array): string => likelyWithZeros(sample, offset);
    return text + this.detectEncoding({ problem, detect }, bytes.subarray(zero), last);
  }

  // Always with `stream`: without it, Node 20 reads Windows-1252 as Latin-1, and loses the euro sign and the quotes.
  private decodeOther(bytes: Uint8Array, last: boolean): string {
    try {
      const text = this.decoder!.decode(bytes, STREAM) + (last ? this.decoder!.decode() : '');
      this.trailingDecoder!.decode(bytes, STREAM);
      return text;
    } catch {
      return this.decodeValidPrefix(this.trailingDecoder!, bytes, last);
    }
  }

  private decodeValidPrefix(decoder: TextDecoder, bytes: Uint8Array, last: boolean): string {
    const { encoding } = decoder;
    let text = '';
    let good = 0;
    try {
      for (let at = 0; at < bytes.length; at++) {
        const more = decoder.decode(bytes.subarray(at, at + 1), STREAM);
        if (more !== '') [text, good] = [text + more, at + 1];
      }
    } catch {
      // The first bad byte has been reached.
    }
    this.mayGuess &&= text.length === good;
    const invalid = `the bytes are not valid ${encoding.toUpperCase()}`;
    if (this.hasBom) {
      this.problem = `${invalid}, which their byte-order mark says they are. Mend the file, or remove the mark.`;
      return text;
    }
    const problem = `${invalid}. Set encoding to the one they are in.`;
    const detect: EncodingDetection['detect'] = (sample) => likelyCodePage(sample, encoding);
    return text + this.detectEncoding({ problem, detect }, bytes.subarray(good), last);
  }

  /** The sample has a fixed size, so that the result does not depend on how the input was chunked. */
  private detectEncoding(detection: EncodingDetection, bytes: Uint8Array, last: boolean): string {
    this.detection = detection;
    if (!last && bytes.length < SAMPLE_BYTES) return this.carry(bytes, 0);
    const detected = detection.detected ?? detection.detect(bytes.subarray(0, SAMPLE_BYTES));
    if (typeof detected !== 'string') {
      this.pending = detected.then((encoding) => {
        detection.detected = encoding;
        this.pending = undefined;
      });
      return this.carry(bytes, 0);
    }
    this.detection = undefined;
    if (this.mayGuess && !detected.startsWith('utf-16')) {
      this.mayGuess = detected === 'utf-8';
      this.use(detected);
      return this.decode(bytes, last);
    }
    this.problem = detection.problem;
    this.suggestion = { encoding: detected };
    return '';
  }

  private carry(bytes: Uint8Array, from: number): string {
    // A copy, since the producer may use its buffer again.
    if (from < bytes.length) this.carried = new Uint8Array(bytes.subarray(from));
    return '';
  }
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
