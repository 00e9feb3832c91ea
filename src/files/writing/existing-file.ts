import { isUtf8 } from 'node:buffer';
import { namedByKeys, type CsvEncodeOptions } from '../../formats/csv/encode.js';
import { CsvParser } from '../../formats/csv/parser.js';
import { endOfWholeCharacters, markedEncoding, unmarkedUtf16 } from '../../formats/text/signatures.js';
import { SOURCE } from '../../kit/source.js';
import { describe } from '../../protocol/errors.js';
import { Flowable } from '../../streams/index.js';
import { packingOf, type Compression } from '../compression/signatures.js';
import { unpack } from '../compression/unpack.js';
import { explained, explainer } from '../location.js';
import { readBytes } from '../reading/read.js';
import { readRecords } from '../reading/records.js';
import { withFile } from './targets/disk.js';
import type { FileStyle } from './targets/target.js';
import type { Task } from './task.js';

function cannotAppend(name: string, shown: string, reason: string): Error {
  return new Error(`${name}: cannot append to ${shown}: ${reason}`);
}

/** How much of the start of a file is looked at for its encoding and its line break. */
const HEAD = 64 * 1024;
const [LF, CR] = [10, 13];

interface HeadAndTail {
  readonly head: Uint8Array;
  readonly tail: Uint8Array;
}

/** A file that is being added to, with the first and last bytes of its content. */
export interface ExistingFile extends HeadAndTail {
  readonly path: string;
  /** Its name in messages. */
  readonly shown: string;
  /** How many zeros follow its last gzip member. */
  readonly padding: number;
}

function storedEnds(path: string): Promise<HeadAndTail> {
  return withFile(path, 'r', async (file) => {
    const { size } = await file.stat();
    const read = async (length: number, at: number): Promise<Uint8Array> =>
      (await file.read(Buffer.alloc(length), 0, length, at)).buffer;
    return { head: await read(Math.min(HEAD, size), 0), tail: await read(Math.min(2, size), Math.max(0, size - 2)) };
  });
}

const extended = ({ head, tail }: HeadAndTail, chunk: Uint8Array): HeadAndTail => ({
  head: head.length === HEAD ? head : Buffer.concat([head, chunk.subarray(0, HEAD - head.length)]),
  tail: Buffer.concat([tail, chunk.subarray(-2)]).subarray(-2),
});

/** Reads the first and last bytes of a file's content. A compressed file is read through, which also verifies it. */
export async function inspectFile(task: Task, path: string, shown: string, only?: Compression): Promise<ExistingFile> {
  const { name } = task.out;
  const explain = explainer(name, `append to ${shown}`);
  const stored = await explained(explain, storedEnds(path));
  const packing = packingOf(stored.head);
  const found = packing === 'zip' ? undefined : packing;
  if (found !== only) {
    const what = (found ?? only) === 'gzip' ? 'gzipped' : 'compressed with zstd';
    throw cannotAppend(name, shown, `it is ${found ? '' : 'not '}${what}. Set compression: '${found ?? 'none'}'.`);
  }
  let padding = 0;
  if (only === undefined) return { ...stored, path, shown, padding };
  const packed = readBytes(path, { gzip: false })[SOURCE];
  const content = unpack(name, packed, { path, only, explain, onPadding: (zeros) => (padding = zeros) });
  const none = Buffer.alloc(0);
  const ends = await task.read(new Flowable(content).reduce(extended, { head: none, tail: none })[SOURCE]);
  return { ...ends!, path, shown, padding };
}

export function textStyleOf(name: string, { shown, head, tail }: ExistingFile): FileStyle {
  if (packingOf(head) !== undefined) throw cannotAppend(name, shown, 'it holds an archive, not text. Unpack it.');
  const encoding = markedEncoding(head) ?? unmarkedUtf16(head) ?? 'utf-8';
  if (encoding !== 'utf-8') throw cannotAppend(name, shown, `it is ${encoding.toUpperCase()}. Convert it to UTF-8.`);
  if (!isUtf8(head.subarray(0, endOfWholeCharacters(head))))
    throw cannotAppend(name, shown, 'it is not UTF-8. Convert it.');
  const ending = Buffer.from(tail).toString('latin1');
  const unfinished = /[^\r\n]$/.test(ending);
  const crLf = unfinished ? head[head.indexOf(LF) - 1] === CR : ending === '\r\n';
  return { newline: crLf ? '\r\n' : '\n', unfinished };
}

/** The first name that is in only one of the two lists. */
export const oddColumn = (names: readonly string[], columns: readonly string[]): string | undefined =>
  columns.find((column) => !names.includes(column)) ?? names.find((own) => !columns.includes(own));

/** The delimiter and the columns of the table in a file. */
export async function tableOf(
  name: string,
  { path, shown }: ExistingFile,
  { delimiter, header = true, columns }: CsvEncodeOptions,
): Promise<FileStyle> {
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
    const odd = oddColumn(names, columns);
    if (odd !== undefined) throw cannotAppend(name, shown, `its header and columns differ in ${describe(odd)}.`);
  }
  return { delimiter: parser.table?.settings.delimiter, columns: names };
}
