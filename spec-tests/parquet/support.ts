import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeParquet } from 'millrace/parquet';

export async function written(path, rows, options?) {
  await writeParquet(path, rows, options).toPromise();
  return path;
}

export const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, n) => ({ n: from + n, text: `row ${from + n}` }));

function fileOf(elements, fill) {
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: 1 }, ...elements],
    statistics: false,
  });
  fill(writer, bytes);
  writer.finish();
  return Buffer.from(bytes.getBuffer());
}

/** A file of one column, as other tools write it. With `relabelled`, its footer gives that schema in place of the first. */
export const foreign = (elements, column, relabelled = elements) =>
  fileOf(elements, (writer) => {
    writer.write({ columnData: [{ name: elements[0].name, ...column }] });
    writer.schema = [writer.schema[0], ...relabelled];
    if (relabelled === elements) return;
    const labels = { type: relabelled.at(-1).type, path_in_schema: relabelled.map(({ name }) => name) };
    Object.assign(writer.row_groups[0].columns[0].meta_data, labels);
  });

/** A file of one page of optional 32-bit integers, in the layout of version 1. */
export const onePage = (page, count, header = {}) =>
  fileOf([{ name: 'n', type: 'INT32', repetition_type: 'OPTIONAL' }], (writer, bytes) => {
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' };
    const sizes = { compressed_page_size: page.length, uncompressed_page_size: page.length };
    writePageHeader(bytes, {
      type: 'DATA_PAGE',
      ...sizes,
      data_page_header: { num_values: count, encoding: 'PLAIN', ...levels },
      ...header,
    });
    bytes.appendBytes(Uint8Array.from(page));
    const meta_data = {
      type: 'INT32',
      encodings: ['PLAIN'],
      path_in_schema: ['n'],
      codec: 'UNCOMPRESSED',
      num_values: BigInt(count),
      data_page_offset: 4n,
      total_compressed_size: BigInt(bytes.offset - 4),
    };
    writer.row_groups.push({ columns: [{ meta_data }], num_rows: BigInt(count) });
  });
