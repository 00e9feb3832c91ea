import * as check from '../../protocol/checks.js';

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

/** Turns bytes into text. At bytes that are not valid it stops, with all that came before them, and sets `problem`. */
export class Charset {
  problem: string | undefined = undefined;
  private decoder: TextDecoder | undefined = undefined;
  /** Stays one chunk behind `decoder`, so that it can go through a failed chunk byte by byte. */
  private follower: TextDecoder | undefined = undefined;
  private carried = NO_BYTES;
  private watched = 0;

  constructor(private readonly encoding: string | undefined) {}

  decode(chunk: Uint8Array, last = false): string {
    const bytes = this.carried.length === 0 ? chunk : joined(this.carried, chunk);
    this.carried = NO_BYTES;
    if (this.decoder === undefined) {
      if (!last && needsMoreToTell(bytes)) return this.carry(bytes, 0);
      this.choose(bytes);
      if (this.problem !== undefined) return '';
    }
    return this.follower === undefined ? this.decodeUtf8(bytes, last) : this.decodeOther(bytes, last);
  }

  private choose(start: Uint8Array): void {
    const known = markedEncoding(start) ?? this.encoding ?? unmarkedUtf16(start);
    this.problem =
      known === 'utf-32' ? 'the text is UTF-32, which cannot be read. Save it as UTF-8.' : whyNotText(start);
    if (this.problem !== undefined) return;
    this.decoder = strictDecoder(known ?? 'utf-8');
    if (this.decoder.encoding !== 'utf-8') this.follower = strictDecoder(this.decoder.encoding);
    if (known === undefined) this.watched = WATCHED_BYTES;
  }

  // Whole characters only, since Node decodes several times faster without `stream`.
  private decodeUtf8(bytes: Uint8Array, last: boolean): string {
    const zero = this.watched > 0 ? bytes.subarray(0, this.watched).indexOf(0) : -1;
    const end = zero >= 0 ? zero : last ? bytes.length : endOfWholeCharacters(bytes);
    this.watched -= end;
    if (zero >= 0) {
      this.problem =
        'there is a zero byte, so this is UTF-16 or not text. Set encoding to "utf-16le", "utf-16be" or "utf-8".';
    } else this.carry(bytes, end);
    try {
      return this.decoder!.decode(bytes.subarray(0, end));
    } catch {
      return this.salvage(strictDecoder('utf-8'), bytes);
    }
  }

  // Always with `stream`: without it, Node 20 reads Windows-1252 as Latin-1, and loses the euro sign and the quotes.
  private decodeOther(bytes: Uint8Array, last: boolean): string {
    try {
      const text = this.decoder!.decode(bytes, STREAM) + (last ? this.decoder!.decode() : '');
      this.follower!.decode(bytes, STREAM);
      return text;
    } catch {
      return this.salvage(this.follower!, bytes);
    }
  }

  private salvage(decoder: TextDecoder, bytes: Uint8Array): string {
    const example = decoder.encoding === 'utf-8' ? ', such as "windows-1252"' : '';
    this.problem = `the bytes are not valid ${decoder.encoding.toUpperCase()}. Set encoding to the one they are in${example}.`;
    let text = '';
    try {
      for (let at = 0; at < bytes.length; at++) text += decoder.decode(bytes.subarray(at, at + 1), STREAM);
    } catch {
      // The first bad byte has been reached.
    }
    return text;
  }

  private carry(bytes: Uint8Array, from: number): string {
    // A copy, since the producer may use its buffer again.
    if (from < bytes.length) this.carried = new Uint8Array(bytes.subarray(from));
    return '';
  }
}

const strictDecoder = (encoding: string): TextDecoder => new TextDecoder(encoding, { fatal: true, ignoreBOM: true });

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Four bytes always tell. A short line of ASCII does too, so that a live stream's first line is not held back. */
function needsMoreToTell(start: Uint8Array): boolean {
  return start.length < 4 && !(start.length > 1 && start.includes(10) && start.every((byte) => byte > 0 && byte < 128));
}

export const startsAsGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

const packedAs = (format: string): string => `the bytes are ${format}. Decompress them first.`;

/** The first bytes of files that are often mistaken for text. */
const SIGNATURES: [number[], string][] = [
  [[0x28, 0xb5, 0x2f, 0xfd], packedAs('Zstandard')],
  [[0xfd, 0x37, 0x7a, 0x58], packedAs('xz')],
  [[0x42, 0x5a, 0x68, 0x39], packedAs('bzip2')],
  [[0x50, 0x4b, 0x03], 'this is a zip archive, such as an Excel workbook. Unpack it, or save it as CSV.'],
  [[0xd0, 0xcf, 0x11, 0xe0], 'this is an Office file, such as an Excel workbook. Save it as CSV.'],
];

function whyNotText(start: Uint8Array): string | undefined {
  if (startsAsGzip(start)) return packedAs('gzip');
  return SIGNATURES.find(([signature]) => signature.every((byte, at) => start[at] === byte))?.[1];
}

/** The encoding that a byte-order mark names. */
export function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  return a === 0 && b === 0 && c === 0xfe && d === 0xff ? 'utf-32' : undefined;
}

export function unmarkedUtf16([a, b, c, d]: Uint8Array): string | undefined {
  if (a > 0 && b === 0 && c > 0 && d === 0) return 'utf-16le';
  return a === 0 && b > 0 && c === 0 && d > 0 ? 'utf-16be' : undefined;
}

export function endOfWholeCharacters(bytes: Uint8Array): number {
  const { length } = bytes;
  if (bytes[length - 1] >= 0xc0) return length - 1;
  if (bytes[length - 2] >= 0xe0 && bytes[length - 1] >= 0x80) return length - 2;
  return bytes[length - 3] >= 0xf0 && bytes[length - 2] >= 0x80 && bytes[length - 1] >= 0x80 ? length - 3 : length;
}
