import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { endOfWholeCharacters, markedEncoding, startsAsGzip, unmarkedUtf16 } from '../../../formats/text/charset.js';
import { namedByKeys, type CsvEncodeOptions } from '../../../formats/csv/encode.js';
import { CsvParser } from '../../../formats/csv/parser.js';
import { describe } from '../../../protocol/errors.js';
import { explained, explainer } from '../location.js';
import { readBytes } from '../reading/read.js';
import { readRecords } from '../reading/records.js';

// What a writer must know of a file in order to add to it.

function cannotAppend(name: string, path: string, reason: string): Error {
  return new Error(`${name}: cannot append to ${path}: ${reason}`);
}

/** How much of the start of a file is looked at for its encoding and its line break. */
const HEAD = 64 * 1024;
const [LF, CR] = [10, 13];

interface Edges {
  readonly head: Uint8Array;
  readonly tail: Uint8Array;
}

async function storedEdges(path: string): Promise<Edges> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const read = async (length: number, at: number): Promise<Uint8Array> =>
      (await file.read(Buffer.alloc(length), 0, length, at)).buffer;
    return { head: await read(Math.min(HEAD, size), 0), tail: await read(Math.min(2, size), Math.max(0, size - 2)) };
  } finally {
    await file.close();
  }
}

/** The first and last bytes of the content. Gzip has to be read through for them, which also shows that it is whole. */
export async function edgesOf(name: string, path: string, gzip: boolean): Promise<Edges> {
  const stored = await explained(explainer(name, `append to ${path}`), storedEdges(path));
  if (startsAsGzip(stored.head) !== gzip) {
    throw cannotAppend(name, path, `it is ${gzip ? 'not ' : ''}gzipped. Set gzip: ${!gzip}.`);
  }
  if (!gzip) return stored;
  const extend = ({ head, tail }: Edges, chunk: Uint8Array): Edges => ({
    head: head.length === HEAD ? head : Buffer.concat([head, chunk.subarray(0, HEAD - head.length)]),
    tail: Buffer.concat([tail, chunk.subarray(-2)]).subarray(-2),
  });
  const none = Buffer.alloc(0);
  const edges = readBytes(path, { gzip }).reduce(extend, { head: none, tail: none }).toPromise();
  return edges.catch((error: Error) => Promise.reject(explainer(name, `append to ${path}`)(error.cause ?? error)));
}

export interface TextEnd {
  readonly empty: boolean;
  readonly newline: '\n' | '\r\n';
  /** Whether the last line lacks its line break. */
  readonly unfinished: boolean;
}

export async function textEndOf(name: string, path: string, gzip: boolean): Promise<TextEnd> {
  const { head, tail } = await edgesOf(name, path, gzip);
  const encoding = markedEncoding(head) ?? unmarkedUtf16(head) ?? 'utf-8';
  if (encoding !== 'utf-8') throw cannotAppend(name, path, `it is ${encoding.toUpperCase()}. Convert it to UTF-8.`);
  if (!isUtf8(head.subarray(0, endOfWholeCharacters(head))))
    throw cannotAppend(name, path, 'it is not UTF-8. Convert it.');
  const ending = Buffer.from(tail).toString('latin1');
  const unfinished = /[^\r\n]$/.test(ending);
  const crLf = unfinished ? head[head.indexOf(LF) - 1] === CR : ending === '\r\n';
  return { empty: ending === '', newline: crLf ? '\r\n' : '\n', unfinished };
}

/** The delimiter and the columns of the table in a file. */
export async function tableOf(
  name: string,
  path: string,
  { delimiter, header = true, columns }: CsvEncodeOptions,
): Promise<{ delimiter: string | undefined; names: readonly string[] | undefined }> {
  let parser!: CsvParser;
  const rows = readRecords(
    name,
    path,
    { onBadRecord() {} },
    (reading) => (parser = new CsvParser(reading, { delimiter, header })),
  );
  await rows.take(1).ignoreElements().toPromise();
  const names = parser.rows && namedByKeys(parser.rows.names, columns ?? []);
  if (names !== undefined && columns !== undefined) {
    const odd = columns.find((column) => !names.includes(column)) ?? names.find((own) => !columns.includes(own));
    if (odd !== undefined) throw cannotAppend(name, path, `its header and columns differ in ${describe(odd)}.`);
  }
  return { delimiter: parser.delimiter, names };
}
