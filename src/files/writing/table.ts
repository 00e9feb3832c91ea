import { CsvPrinter, type CsvEncodeOptions } from '../../formats/csv/encode.js';
import { refuse } from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { oddColumn, tableOf } from './existing-file.js';
import type { WriteState } from './state.js';

export function delimiterByName(path: string): string | undefined {
  const plain = path.replace(/\.(gz|zstd?)$/i, '');
  return /\.(tsv|tab)$/i.test(plain) ? '\t' : /\.psv$/i.test(plain) ? '|' : undefined;
}

/** A printer that begins a table, or keeps to the one that is there. `named` is the delimiter by the file's name. */
export async function tablePrinter(
  name: string,
  options: CsvEncodeOptions,
  state: WriteState,
  named = ',',
): Promise<CsvPrinter> {
  const { existing, resumed } = state;
  const begun = existing !== undefined && existing.head.length > 0;
  if (begun) state.update(await tableOf(name, existing, options));
  if (resumed) checkUnchanged(name, options, state);
  const { columns, delimiter = options.delimiter ?? named } = state.style;
  state.update({ delimiter });
  const continued = begun || resumed ? { header: columns === undefined && options.header, bom: false } : {};
  return new TablePrinter(name, { ...options, delimiter, ...continued }, state);
}

function checkUnchanged(name: string, options: CsvEncodeOptions, { style: { columns, delimiter } }: WriteState): void {
  if (delimiter !== undefined && (options.delimiter ?? delimiter) !== delimiter) {
    refuse(name, 'delimiter', `${describe(delimiter)}, which the file was begun with`, options.delimiter);
  }
  const odd = columns && options.columns && oddColumn(columns, options.columns);
  if (odd === undefined) return;
  const advice = 'Give the same columns each time.';
  throw new TypeError(`${name}: columns differ in ${describe(odd)} from those that the file was begun with. ${advice}`);
}

/** Checks that rows without a header are as long as those that earlier writers have put in the file. */
class TablePrinter extends CsvPrinter {
  constructor(
    private readonly writer: string,
    options: CsvEncodeOptions,
    private readonly state: WriteState,
  ) {
    super(writer, options, state.style.columns);
  }

  override print(row: object, number: number): string {
    if (number === 1 && this.columns === undefined) {
      const length = Array.isArray(row) ? row.length : undefined;
      const { width = length } = this.state.style;
      if (width !== length) refuse(this.writer, 'row 1', `an array of ${width} cells, like the rows before it`, row);
      this.state.update({ width });
    }
    return super.print(row, number);
  }
}
