import { toPath, type FilePath } from '../../files/location.js';
import { Drafts } from '../../files/writing/drafts/drafts.js';
import { save } from '../../files/writing/save.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import type { Completable } from '../../streams/index.js';
import { ParquetFault } from '../error.js';
import type { GroupEncoder } from './groups.js';
import { WRITE_OPTIONS, type WriteParquetOptions } from './options.js';
import { RowGroupBuilder } from './row-group-builder.js';

const NAME = 'writeParquet';

/**
 * Writes objects as the rows of a Parquet file, which changes only once all have been written.
 * @example writeParquet('people.parquet', [{ name: 'Ada', born: 1815 }], { schema: { name: 'string', born: 'int32' } }).toPromise();
 * @remarks Holds one row group, and requests rows for the next when that has been written.
 */
export function writeParquet(path: FilePath, rows: FlowableInput<object>, options?: WriteParquetOptions): Completable {
  const file = toPath(NAME, path);
  const checked = check.options(NAME, options, WRITE_OPTIONS);
  const { compression = 'snappy', rewrite } = checked;
  return save(NAME, file, toSource(NAME, rows), { gzip: false, whole: true, rewrite }, async (items) => {
    const { GroupEncoder } = await import('./groups.js');
    return encoded(items, Drafts.lookUp(file)?.target ?? file, await GroupEncoder.create(compression), checked);
  });
}

function encoded(
  rows: Source<object>,
  file: string,
  encoder: GroupEncoder,
  options: WriteParquetOptions,
): Source<Uint8Array> {
  return operator<object, Uint8Array>(NAME, rows, (out, upstream) => {
    out.traits = { endsWithInput: true };
    const builder = new RowGroupBuilder(NAME, encoder, options, (bytes) => out.push(bytes));
    const withLocation = (error: unknown): unknown =>
      error instanceof ParquetFault ? error.toError(NAME, file, builder.row) : error;
    return {
      pull: () => out.ready && upstream.prefetch(DEFAULT_PREFETCH),
      next(row) {
        try {
          builder.add(row);
        } catch (error) {
          throw withLocation(error);
        }
        if (upstream.outstanding === 0) out.drain();
      },
      complete() {
        try {
          builder.end();
        } catch (error) {
          throw withLocation(error);
        }
        out.complete();
      },
    };
  });
}
