// Recognises encodings and file types by their first bytes.

/** Four bytes are enough to detect an encoding. So is a short ASCII line, which a live stream must not hold back. */
export function needsMoreToTell(start: Uint8Array): boolean {
  return start.length < 4 && !(start.length > 1 && start.includes(10) && start.every((byte) => byte > 0 && byte < 128));
}

const packedAs = (format: string): string => `the bytes are ${format}. Decompress them first.`;

/** The first bytes of files that are often mistaken for text. */
const SIGNATURES: [number[], string][] = [
  [[0x1f, 0x8b], packedAs('gzip')],
  [[0x28, 0xb5, 0x2f, 0xfd], packedAs('Zstandard')],
  [[0xfd, 0x37, 0x7a, 0x58], packedAs('xz')],
  [[0x42, 0x5a, 0x68, 0x39], packedAs('bzip2')],
  [[0x50, 0x4b, 0x03], 'this is a zip archive, such as an Excel workbook. Unpack it, or save it as CSV.'],
  [[0xd0, 0xcf, 0x11, 0xe0], 'this is an Office file, such as an Excel workbook. Save it as CSV.'],
];

export function whyNotText(start: Uint8Array): string | undefined {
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
