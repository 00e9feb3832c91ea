import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { parse } from 'csv-parse';
import { readCsv, readLines } from 'millrace/node';
import Papa from 'papaparse';
import { faster, within } from '../harness/targets.mjs';

export const title = 'Files';

// FAA wildlife-strike reports (https://wildlife.faa.gov), from the vega-datasets package.
const REPORTS = new URL('../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);
const MB = 1e6;
const exec = promisify(execFile);

const [header, ...rows] = (await readFile(REPORTS, 'utf8')).trim().split(/\r?\n/);
const names = header.split(',');
const [STATE, COST] = ['Origin State', 'Cost Total $'];

const millionIn = (folder) => join(folder, 'million.csv');
const prepare = (folder) => writeFile(millionIn(folder), [`${header}\n`, ...Array(100).fill(`${rows.join('\n')}\n`)]);
const onMillion = (work) => (folder) => () => work(millionIn(folder));
const lineReader = (path) => createInterface({ input: createReadStream(path), crlfDelay: Infinity });

function add(totals, state, cost) {
  totals[state] = (totals[state] ?? 0) + Number(cost);
  return totals;
}

function papa(path, options, visit) {
  const totals = {};
  return new Promise((resolve, error) => {
    const chunk = ({ data }) => data.forEach((row) => visit(totals, row));
    Papa.parse(createReadStream(path, 'utf8'), { ...options, chunk, error, complete: () => resolve(totals) });
  });
}

const ours = onMillion((path) =>
  readCsv(path)
    .reduce((totals, row) => add(totals, row[STATE], row[COST]), {})
    .toPromise(),
);
const [stateAt, costAt] = [names.indexOf(STATE), names.indexOf(COST)];

export const cases = [
  {
    name: 'a million lines',
    items: 1e6,
    prepare,
    contenders: {
      millrace: onMillion((path) =>
        readLines(path)
          .reduce((sum, line) => sum + line.length, 0)
          .toPromise(),
      ),
      'readline, by events': onMillion(async (path) => {
        let sum = 0;
        await once(
          lineReader(path).on('line', (line) => (sum += line.length)),
          'close',
        );
        return sum;
      }),
      'readline, for await': onMillion(async (path) => {
        let sum = 0;
        for await (const line of lineReader(path)) sum += line.length;
        return sum;
      }),
    },
    targets: [faster(1.3, 'readline, by events'), faster(1.3, 'readline, for await')],
  },
  {
    name: 'a million CSV rows into totals',
    items: 1e6,
    prepare,
    flags: { 'millrace, no code generation': ['--disallow-code-generation-from-strings'] },
    contenders: {
      millrace: ours,
      'millrace, no code generation': ours,
      'Papa Parse, objects': onMillion((path) =>
        papa(path, { header: true }, (totals, row) => add(totals, row[STATE], row[COST])),
      ),
      'Papa Parse, arrays': onMillion((path) =>
        papa(path, {}, (totals, row) => row[stateAt] !== STATE && add(totals, row[stateAt], row[costAt])),
      ),
      'csv-parse': onMillion(async (path) => {
        const totals = {};
        for await (const row of createReadStream(path).pipe(parse({ columns: true })))
          add(totals, row[STATE], row[COST]);
        return totals;
      }),
    },
    targets: [faster(3, 'csv-parse'), within(1.25, 'Papa Parse, objects'), within(1.25, 'Papa Parse, arrays')],
  },
];

/** Runs a module in a process of its own. It sees `path`, `size` and the library, and reports its peak memory. */
async function measure(flags, code, path, size) {
  const module = `import { Flowable } from 'millrace'; import * as files from 'millrace/node';
    const [path, size] = [process.argv[1], Number(process.argv[2])];
    ${code};
    console.log(process.resourceUsage().maxRSS / 1024);`;
  const args = [...flags, '--input-type=module', '-e', module, path, String(size)];
  const start = performance.now();
  const { stdout } = await exec(process.execPath, args, { cwd: new URL('../..', import.meta.url) });
  return { peak: Number(stdout), seconds: (performance.now() - start) / 1000 };
}

/** Writes about `size` bytes: `opening`, then `block` again and again, then `closing`. */
const fill = (path, size, [opening, block, closing]) =>
  writeFile(path, [opening, ...Array(Math.round(size / block.length)).fill(Buffer.from(block)), closing]);

const SMALL_HEAP = ['--max-old-space-size=64'];
// V8 enlarges its young heap in steps as any program runs on. Starting at its full size keeps that out of the figure.
const SETTLED_HEAP = [...SMALL_HEAP, '--min-semi-space-size=16'];

function flatMemory(name, code, content, flags = SETTLED_HEAP) {
  return {
    name: `memory of ${name}`,
    async run(folder) {
      const path = join(folder, 'data');
      const peaks = [];
      for (const size of [100 * MB, 1000 * MB]) {
        if (content !== undefined) await fill(path, size, content);
        peaks.push((await measure(flags, code, path, size)).peak);
        await rm(path);
      }
      const [small, large] = peaks.map(Math.round);
      const text = `peak ${small} MB for 100 MB, ${large} MB for 1 GB, with ${flags.join(' ')} (target: within 15%)`;
      return { text, met: peaks[1] <= 1.15 * peaks[0] };
    },
  };
}

const records = rows.map((row) => Object.fromEntries(row.split(',').map((cell, at) => [names[at], cell])));
const json = records.map((record) => JSON.stringify(record));
const CSV = [`${header}\n`, `${rows.join('\n')}\n`, ''];

const pausing = (reader, every) =>
  `await files.${reader}(path).forEach((_, n) => (n % ${every} === 0 ? new Promise((go) => setTimeout(go, 1)) : undefined))`;
const writing = (writer, item, bytes) =>
  `await files.${writer}(path, Flowable.range(0, Math.round(size / ${bytes})).map(() => (${item}))).toPromise()`;

/** The same reports in a seeded random order, each behind a key that has many ties. */
function* shuffledLines(size) {
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  for (let written = 0; written < size;) {
    const block = rows.map(() => `${String(random(1e6)).padStart(6, '0')},${rows[random(rows.length)]}\n`).join('');
    written += block.length;
    yield block;
  }
}

async function sortGigabyte(folder) {
  const path = join(folder, 'data');
  await writeFile(path, shuffledLines(1000 * MB));
  const code = `const key = (line) => line.slice(0, 6);
    const byKey = (a, b) => (key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : 0);
    await files.writeLines(path + '.ours', files.readLines(path).compose(files.externalSort(byKey))).toPromise()`;
  const { peak, seconds } = await measure(['--max-old-space-size=256'], code, path);
  const start = performance.now();
  await exec('sort', ['-s', '-t,', '-k1,1', '-o', `${path}.theirs`, path], { env: { ...process.env, LC_ALL: 'C' } });
  const theirs = (performance.now() - start) / 1000;
  const met = await exec('cmp', [`${path}.ours`, `${path}.theirs`]).then(
    () => true,
    () => false,
  );
  const times = `${seconds.toFixed(0)} s and a peak of ${Math.round(peak)} MB in a heap of 256 MB; sort -s ${theirs.toFixed(0)} s`;
  return { met, text: `${times}; the outputs ${met ? 'are equal' : 'differ'}` };
}

export const checks = [
  flatMemory('readLines, into a consumer that pauses', pausing('readLines', 5000), CSV, SMALL_HEAP),
  flatMemory('readBytes', pausing('readBytes', 4), CSV),
  flatMemory('readCsv', pausing('readCsv', 5000), CSV),
  flatMemory('readJsonLines', pausing('readJsonLines', 5000), ['', `${json.join('\n')}\n`, '']),
  flatMemory('readJsonArray', pausing('readJsonArray', 5000), ['[', `${json.join()},`, '{}]']),
  flatMemory('writeBytes', writing('writeBytes', 'Buffer.alloc(65536)', 65536)),
  flatMemory('writeLines', writing('writeLines', JSON.stringify(rows[0]), rows[0].length + 1)),
  flatMemory('writeCsv', writing('writeCsv', json[0], rows[0].length + 1)),
  flatMemory('writeJsonLines', writing('writeJsonLines', json[0], json[0].length + 1)),
  { name: 'sorting 1 GB of lines', run: sortGigabyte },
];
