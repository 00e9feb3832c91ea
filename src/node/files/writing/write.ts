import { CSV_ENCODE_OPTIONS, CsvPrinter, type CsvEncodeOptions } from '../../../formats/csv/encode.js';
import { encode, NEWLINE_OPTIONS, type NewlineOptions, type Printer } from '../../../formats/encode.js';
import { jsonPrinter } from '../../../formats/json/lines.js';
import { linePrinter } from '../../../formats/text/lines.js';
import { SOURCE, type Source } from '../../../kit/source.js';
import type { Chunk } from '../../../formats/decode.js';
import { operator } from '../../../kit/operator.js';
import * as check from '../../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../../sources/input.js';
import { Flowable, type Completable } from '../../../streams/index.js';
import { edgesOf, tableOf, textEndOf } from './continuation.js';
import { startsAsGzip } from '../../../formats/text/charset.js';
import { hasGzipName, toPath, type FilePath } from '../location.js';
import { save, WRITE_OPTIONS, type WriteOptions } from './save.js';

export interface WriteTextOptions extends WriteOptions, NewlineOptions {}
export interface WriteCsvOptions extends WriteOptions, CsvEncodeOptions {}

const WRITE_TEXT_OPTIONS = { ...WRITE_OPTIONS, ...NEWLINE_OPTIONS };

function writeText<T, O extends WriteTextOptions>(
  name: string,
  path: FilePath,
  records: FlowableInput<T>,
  options: O,
  createPrinter: (name: string, options: O, continued: string | undefined) => Printer<T> | Promise<Printer<T>>,
): Completable {
  const file = toPath(name, path);
  return save(name, file, toSource(name, records), options, async (source, continued, gzip) => {
    const end = continued === undefined ? undefined : await textEndOf(name, continued, gzip);
    const newline = options.newline ?? end?.newline ?? '\n';
    const printer = await createPrinter(name, { ...options, newline }, end?.empty ? undefined : continued);
    return encode<T>(name, source, () => ({
      opening: printer.opening,
      print: (record, number) => (number === 1 && end?.unfinished ? newline : '') + printer.print(record, number),
    }));
  });
}

/**
 * Writes chunks of bytes, or of text as UTF-8, to a file, which changes only once all has been written.
 * @example writeBytes('copy.bin', readBytes('original.bin')).toPromise();
 * @remarks Requests a chunk when the last has been written.
 */
export function writeBytes(
  path: FilePath,
  chunks: FlowableInput<Uint8Array | string>,
  options?: WriteOptions,
): Completable {
  const file = toPath('writeBytes', path);
  if (ArrayBuffer.isView(chunks))
    throw new TypeError('writeBytes: expected a stream of chunks. Wrap a single one: [chunk].');
  const checked = check.options('writeBytes', options, WRITE_OPTIONS);
  const packsByName = checked.gzip === undefined && hasGzipName(file);
  const bytes = new Flowable(wholeCharacters(toSource('writeBytes', chunks))).map((chunk, index) => {
    if (typeof chunk === 'string') return Buffer.from(chunk);
    if (!ArrayBuffer.isView(chunk)) check.refuse('writeBytes', `chunk ${index + 1}`, 'a Uint8Array or a string', chunk);
    if (index === 0 && packsByName && startsAsGzip(chunk)) {
      const advice = 'Set gzip: false to write them as they are, or true to compress them again.';
      throw new TypeError(`writeBytes: the bytes for ${file} are gzip already. ${advice}`);
    }
    return chunk;
  });
  return save('writeBytes', file, bytes[SOURCE], checked, async (source, continued, gzip) => {
    if (continued !== undefined) await edgesOf('writeBytes', continued, gzip);
    return source;
  });
}

/** Moves half a surrogate pair from the end of a text to the start of the next, since UTF-8 has no form for it. */
function wholeCharacters(chunks: Source<Chunk>): Source<Chunk> {
  return operator<Chunk, Chunk>('writeBytes', chunks, (out, upstream) => {
    let half = '';
    function flush(): void {
      if (half !== '') out.push(half);
      half = '';
    }
    return {
      pull: () => upstream.requestUpTo(out.demand),
      next(chunk) {
        if (typeof chunk !== 'string') {
          flush();
          return out.push(chunk);
        }
        const text = half + chunk;
        half = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
        out.push(text.slice(0, text.length - half.length));
      },
      complete() {
        flush();
        out.complete();
      },
    };
  });
}

/**
 * Writes lines to a file, which changes only once all have been written.
 * @example writeLines('errors.log.gz', readLines('server.log').filter((line) => line.includes('ERROR'))).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 lines.
 */
export function writeLines(path: FilePath, lines: FlowableInput<string>, options?: WriteTextOptions): Completable {
  return writeText('writeLines', path, lines, check.options('writeLines', options, WRITE_TEXT_OPTIONS), linePrinter);
}

/**
 * Writes each value as a line of JSON to a file, which changes only once all have been written.
 * @example writeJsonLines('orders.jsonl', readCsv('orders.csv')).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 values.
 */
export function writeJsonLines(
  path: FilePath,
  values: FlowableInput<unknown>,
  options?: WriteTextOptions,
): Completable {
  const checked = check.options('writeJsonLines', options, WRITE_TEXT_OPTIONS);
  return writeText('writeJsonLines', path, values, checked, jsonPrinter);
}

/**
 * Writes objects or arrays as CSV, with formulas escaped, to a file, which changes only once all have been written.
 * @example writeCsv('people.csv', [{ name: 'Ada', born: 1815 }]).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 rows.
 */
export function writeCsv(path: FilePath, rows: FlowableInput<object>, options?: WriteCsvOptions): Completable {
  const checked = check.options('writeCsv', options, { ...WRITE_OPTIONS, ...CSV_ENCODE_OPTIONS });
  return writeText('writeCsv', path, rows, checked, csvPrinter);
}

async function csvPrinter(name: string, options: CsvEncodeOptions, continued: string | undefined): Promise<CsvPrinter> {
  if (continued === undefined) return new CsvPrinter(name, options);
  const { delimiter, names } = await tableOf(name, continued, options);
  const header = names === undefined && options.header;
  return new CsvPrinter(name, { ...options, delimiter, header, bom: false }, names);
}
