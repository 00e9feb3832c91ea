import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

// FAA wildlife-strike reports (https://wildlife.faa.gov), from the vega-datasets package.
const REPORTS = new URL('../../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);
const [header, ...reports] = (await readFile(REPORTS, 'utf8')).trim().split(/\r?\n/);

const tail = (number) => `N${String(number).padStart(8, '0')}`;

function* table(heading, count, lineOf) {
  yield heading;
  for (let done = 0; done < count; done += 10_000) {
    yield Array.from({ length: Math.min(10_000, count - done) }, (_, at) => `${lineOf(done + at)}\n`).join('');
  }
}

/**
 * Writes `count` reports in a seeded random order, each behind a made-up tail number, of which there are half as many;
 * and one visit for each tail number, in another order.
 */
export async function writeTables(folder, count) {
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const tails = count / 2;
  const report = () => `${tail(random(tails))},${reports[random(reports.length)]}`;
  const visit = (at) => `${tail((at * 7919) % tails)},hangar ${random(500)},${random(90)}`;
  await writeFile(join(folder, 'reports.csv'), table(`tail,${header}\n`, count, report));
  await writeFile(join(folder, 'visits.csv'), table('tail,place,days\n', tails, visit));
}
