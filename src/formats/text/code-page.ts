// Detects the encoding of bytes that have failed to decode.

/** What Excel saves as "CSV" in Western Europe and the Americas, and so by far the commonest. */
const USUAL = 'windows-1252';
/** The signs of Windows-1252, such as £, ° and curly quotes, which say nothing about the language. */
const SIGNS = [0x80, 0x85, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97, 0xa0, 0xa3, 0xa9, 0xae, 0xb0, 0xb1, 0xb2, 0xb5];
/** With fewer different non-ASCII letters than this, the language cannot be told. */
const FEWEST_LETTERS = 3;
/** How many times surer chardet must be of another code page than of Windows-1252. */
const MARGIN = 1.25;

export const strictDecoder = (encoding: string): TextDecoder =>
  new TextDecoder(encoding, { fatal: true, ignoreBOM: true });

/** The name by which `TextDecoder` reads the bytes, if it can. They may end in half a character. */
function readableAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = strictDecoder(encoding);
    // No text has these control characters; they are letters of another code page.
    return /[\x80-\x9f]/.test(decoder.decode(bytes, { stream: true })) ? undefined : decoder.encoding;
  } catch {
    return undefined;
  }
}

/** Only the words that have a non-ASCII byte, since the ASCII ones would outweigh them. */
function nonAsciiWords(bytes: Uint8Array): Uint8Array {
  const words = String.fromCharCode(...bytes).split(/[\d\t\n\r",;]+/);
  const foreign = words.filter((word) => /[\x80-\xff]/.test(word)).join(' ');
  return Uint8Array.from(` ${foreign} `, (character) => character.charCodeAt(0));
}

async function detectWithChardet(bytes: Uint8Array, failed: string): Promise<string> {
  const { analyse } = await import('chardet');
  const matches = analyse(nonAsciiWords(bytes)).flatMap(({ name, confidence }) => {
    const encoding = readableAs(name, bytes);
    if (encoding === undefined || encoding === failed || encoding.startsWith('utf')) return [];
    return [{ encoding, score: encoding === USUAL ? confidence * MARGIN : confidence }];
  });
  const [best] = matches.sort((a, b) => b.score - a.score);
  // A score of 10 means only that the bytes are valid, which is enough if they are not valid Windows-1252.
  return best?.score > (readableAs(USUAL, bytes) ? 10 : 9) ? best.encoding : USUAL;
}

/** `bytes` start at the first that is invalid in `failed`. Loads chardet only if they hold enough letters. */
export function likelyCodePage(bytes: Uint8Array, failed: string): string | Promise<string> {
  const firstWhole = bytes.findIndex((byte) => byte < 0x80 || byte >= 0xc0);
  if (failed !== 'utf-8' && readableAs('utf-8', bytes.subarray(firstWhole))) return 'utf-8';
  if (new Set(bytes.filter((byte) => byte >= 0x80 && !SIGNS.includes(byte))).size < FEWEST_LETTERS) return USUAL;
  // The fault must be reported even where the library was left out of a bundle.
  return detectWithChardet(bytes, failed).catch(() => USUAL);
}

/** `bytes` start with a zero, at `offset` in the input. In UTF-16, zeros stand at every second place only. */
export function likelyWithZeros(bytes: Uint8Array, offset: number): string {
  const zeros = (parity: number): number => bytes.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(0) < Math.max(2, bytes.length / 100, zeros(1) * 4)) return 'utf-8';
  return offset % 2 === 1 ? 'utf-16le' : 'utf-16be';
}
