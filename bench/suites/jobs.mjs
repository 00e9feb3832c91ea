import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readBytes, readCsv, resumable, writeCsv } from 'millrace/node';

export const title = 'Resumable jobs';

// FAA wildlife-strike reports (https://wildlife.faa.gov), from the vega-datasets package.
const REPORTS = new URL('../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);

async function prepare(folder, copies) {
  const [header, ...rows] = (await readFile(REPORTS, 'utf8')).trim().split(/\r?\n/);
  const path = join(folder, 'reports.csv');
  await writeFile(path, [`${header}\n`, ...Array(copies).fill(`${rows.join('\n')}\n`)]);
  return path;
}

const price = async (row) => ({
  state: row['Origin State'],
  date: row['Flight Date'],
  total: Number(row['Cost Total $']),
});

async function pricing(rows, path, total) {
  const priced = rows.mapAsync(price, { concurrency: 8 }).doOnNext((row) => (total += row.total));
  await writeCsv(path, priced).toPromise();
  return total;
}

const copying = (rows, path) => writeCsv(path, rows).toPromise();
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const ROUNDS = 7;

/** A few percent are less than two processes differ by, so the two jobs take turns in one, and each pair gives a ratio. */
function overhead(name, { read = readCsv, work, file, options }) {
  async function run(folder) {
    const [input, out, checkpoint] = [await prepare(folder, 50), join(folder, file), join(folder, 'checkpoint')];
    const inParts = (part, { state = 0, output }) => work(part, output(out), state);
    const jobs = [
      () => work(read(input), out, 0),
      () => resumable(read(input), inParts, { checkpoint, ...options }).toPromise(),
    ];
    const [ratios, results] = [[], new Set()];
    for (let round = 0; round <= ROUNDS; round++) {
      const times = [];
      for (const which of round % 2 ? [0, 1] : [1, 0]) {
        const start = performance.now();
        const total = await jobs[which]();
        times[which] = performance.now() - start;
        if (round === 0) results.add(`${total} ${await digestOf(out)}`);
      }
      if (round > 0) ratios.push(times[1] / times[0]);
    }
    if (results.size > 1) throw new Error(`${name}: the two jobs have different results.`);
    const ratio = median(ratios);
    return { met: ratio <= 1.05, text: `${ratio.toFixed(2)}× the time without resumable (target 1.05× or less)` };
  }
  return { name, run };
}

const digestOf = (path) =>
  readBytes(path)
    .reduce((hash, chunk) => hash.update(chunk), createHash('sha256'))
    .map((hash) => hash.digest('hex'))
    .toPromise();

export const checks = [
  overhead('500,000 rows priced into a gzip file', { work: pricing, file: 'priced.csv.gz' }),
  overhead('the same, with a commit every 500 ms', { work: pricing, file: 'priced.csv.gz', options: { every: 500 } }),
  overhead('500,000 rows copied, with no other work', { work: copying, file: 'copy.csv' }),
  overhead('priced from a source that cannot seek, whose items are hashed', {
    read: (path) => readCsv(path).filter(() => true),
    work: pricing,
    file: 'priced.csv.gz',
  }),
];
