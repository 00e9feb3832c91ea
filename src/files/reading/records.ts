import type { RecordPlace } from '../../formats/chunk-decoder.js';
import { asRecords, decode, type Records } from '../../formats/decode.js';
import type { Format } from '../../formats/parser.js';
import { ReadContext, type ReadingOptions } from '../../formats/reading.js';
import type { Flowable } from '../../streams/index.js';
import { bytesOf, shownAs } from './bytes.js';
import { readFiles } from './files.js';
import type { FileOptions, Files } from './input.js';
import type { OpenFile } from './sequence.js';

/** Reads text files in one format. `R` is the kind of stream that the options call for. */
export function readRecords<T, R extends Records = Flowable<T>>(
  name: string,
  input: Files,
  options: ReadingOptions & FileOptions,
  format: Format<T>,
): R {
  const { entry } = options;
  const assembled = new ReadContext(name, options);

  function open(path: string, from: RecordPlace | undefined): OpenFile<RecordPlace> {
    const reading = assembled.forInput(shownAs(path));
    const gauge = { done: 0, total: undefined };
    const bytes = bytesOf(name, path, { packing: 'any', entry, reuseBuffers: true, start: from?.byte, gauge });
    const { items, parser, place } = decode(bytes, reading, format, from);
    return {
      items,
      place,
      gauge,
      get columns() {
        return parser.columns;
      },
      mismatch: (reason, columns) => reading.fault(1, reason, '', columns.length > 0 ? { columns } : undefined),
    };
  }

  return asRecords(readFiles(name, input, { open, options }), options) as R;
}
