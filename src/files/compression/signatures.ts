/** What the writers can compress with. */
export type Compression = 'gzip' | 'zstd';

/** What the readers can unpack. */
export type Packing = Compression | 'zip';

export function compressionByName(path: string): Compression | undefined {
  return /\.gz$/i.test(path) ? 'gzip' : /\.zstd?$/i.test(path) ? 'zstd' : undefined;
}

/** First bytes, as Latin-1. A zstd file may open with a skippable frame, and an empty or split zip with other records. */
const PACKINGS: Record<Packing, readonly string[]> = {
  gzip: ['\x1f\x8b'],
  zstd: ['\x28\xb5\x2f\xfd', ...Array.from('PQRSTUVWXYZ[\\]^_', (first) => `${first}\x2a\x4d\x18`)],
  zip: ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'],
};

const unpackFirst = (format: string, command: string): string =>
  `it is compressed with ${format}, which cannot be read here. Unpack it first, with ${command}`;

/** Files that are mistaken for text. Each signature is long enough that no real text starts with it. */
const BINARY_FORMATS: readonly [signatures: readonly string[], reason: string][] = [
  [['PAR1\x15'], 'it is a Parquet file. Read it with readParquet, from millrace/parquet'],
  [Array.from('123456789').flatMap((n) => [`BZh${n}1AY&SY`, `BZh${n}\x17rE8P`]), unpackFirst('bzip2', 'bzip2 -d')],
  [['\xfd7zXZ\x00'], unpackFirst('xz', 'xz -d')],
  [['\x04\x22\x4d\x18'], unpackFirst('LZ4', 'lz4 -d')],
  [['7z\xbc\xaf\x27\x1c'], unpackFirst('7-Zip', '7z x')],
  [['Rar!\x1a\x07'], unpackFirst('RAR', 'unrar x')],
  [['ARROW1\x00\x00'], 'it is an Arrow file. Read it with RecordBatchReader, from apache-arrow'],
  [['SQLite format 3\x00'], 'it is an SQLite database. Export a table as CSV'],
];

const ALL = [...Object.values(PACKINGS).flat(), ...BINARY_FORMATS.flatMap(([signatures]) => signatures)];

/** A tar archive has its signature behind the first member's name. */
const TAR_AT = 257;

const textOf = (head: Uint8Array): string => String.fromCharCode(...head.subarray(0, TAR_AT + 8));
const startsWithAny = (text: string, signatures: readonly string[]): boolean =>
  signatures.some((signature) => text.startsWith(signature));
const stopsWithin = (text: string, signatures: readonly string[]): boolean =>
  signatures.some((signature) => signature.length > text.length && signature.startsWith(text));

/** Whether the bytes end inside a known signature. Plain text does not, so a live stream is not held back. */
export const needsMore = (head: Uint8Array): boolean => stopsWithin(textOf(head), ALL);

export function packingOf(head: Uint8Array): Packing | undefined {
  const text = textOf(head);
  return (Object.keys(PACKINGS) as Packing[]).find((packing) => startsWithAny(text, PACKINGS[packing]));
}

/** The packing of a file that ends inside its signature. Its name has to say so, unless the bytes cannot be text. */
export function truncatedPackingOf(whole: Uint8Array, path: string): Packing | undefined {
  const text = textOf(whole);
  if (text === '\x1f') return 'gzip';
  const named = /\.zip$/i.test(path) ? 'zip' : compressionByName(path);
  return named !== undefined && stopsWithin(text, PACKINGS[named]) ? named : undefined;
}

/** What a file is and what to do with it, if its first bytes show that it holds no text. */
export function whyNotText(head: Uint8Array): string | undefined {
  const text = textOf(head);
  if (startsWithAny(text.slice(TAR_AT), ['ustar\x0000', 'ustar  \x00']))
    return 'it is a tar archive. Unpack it first, with tar -xf';
  return BINARY_FORMATS.find(([signatures]) => startsWithAny(text, signatures))?.[1];
}
