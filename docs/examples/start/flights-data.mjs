// Data: on-time records of the U.S. Bureau of Transportation Statistics (https://www.transtats.bts.gov), and airports
// of the Federal Aviation Administration (https://www.faa.gov), as the vega-datasets package has them.
import { copyFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeCsv, writePartitioned } from 'millrace/node';
import { readParquet } from 'millrace/parquet';

const DATA = new URL('../../../node_modules/vega-datasets/data/', import.meta.url);
const OUTPUT = fileURLToPath(new URL('../../../example-output', import.meta.url));

export const CREDIT = 'Data: U.S. Bureau of Transportation Statistics and FAA, from vega-datasets.';

/** Makes an empty folder for an example, which git ignores. */
export async function emptyFolder(name) {
  await rm(join(OUTPUT, name), { recursive: true, force: true });
  await mkdir(join(OUTPUT, name), { recursive: true });
  await writeFile(join(OUTPUT, '.gitignore'), '*\n');
  return join(OUTPUT, name);
}

/** Lays out the first days of 2001 as such data is shipped, in a gzipped CSV file a day. No row is added or changed. */
export async function layOutFlights(folder, days) {
  const end = new Date(Date.UTC(2001, 0, 1 + days));
  const flights = readParquet(new URL('flights-3m.parquet', DATA)).takeWhile(({ date }) => date < end);
  const fileOf = ({ date }) => `2001-01-${String(date.getUTCDate()).padStart(2, '0')}.csv.gz`;
  await writePartitioned(join(folder, 'flights'), flights, fileOf, writeCsv).toPromise();
  await copyFile(new URL('airports.csv', DATA), join(folder, 'airports.csv'));
}
