import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { readJsonArray, readJsonLines, readLines } from 'millrace/node';
import { faster, within } from '../harness/targets.mjs';

export const title = 'Files';

// FAA wildlife-strike reports (https://wildlife.faa.gov), from the vega-datasets package.
const REPORTS = new URL('../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);
const MB = 1e6;
const exec = promisify(execFile);

const [header, ...rows] = (await readFile(REPORTS, 'utf8')).trim().split(/\r?\n/);
const names = header.split(',');
const json = rows.map((row) => JSON.stringify(Object.fromEntries(row.split(',').map((cell, at) => [names[at], cell]))));
const RECORDS = 20 * rows.length;

const prepare = (folder) =>
  writeFile(join(folder, 'million.csv'), [`${header}\n`, ...Array(100).fill(`${rows.join('\n')}\n`)]);

async function prepareJson(folder) {
  const all = Array(RECORDS / rows.length)
    .fill(json)
    .flat();
  await writeFile(join(folder, 'reports.jsonl'), `${all.join('\n')}\n`);
  await writeFile(join(folder, 'reports.json'), `[${all.join()}]`);
}

const onFile = (name, work) => (folder) => () => work(join(folder, name));
const onMillion = (work) => onFile('million.csv', work);
const addCost = (sum, report) => sum + Number(report['Cost Total $']);
const total = (reports) => reports.reduce(addCost, 0).toPromise();
const lineReader = (path) => createInterface({ input: createReadStream(path), crlfDelay: Infinity });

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
    name: 'JSON Lines into a total',
    items: RECORDS,
    prepare: prepareJson,
    contenders: {
      millrace: onFile('reports.jsonl', (path) => total(readJsonLines(path))),
      'millrace, with rejects': onFile('reports.jsonl', (path) =>
        total(readJsonLines(path, { rejects: (bad) => bad })),
      ),
      'readline, by events': onFile('reports.jsonl', async (path) => {
        let sum = 0;
        await once(
          lineReader(path).on('line', (line) => (sum = addCost(sum, JSON.parse(line)))),
          'close',
        );
        return sum;
      }),
    },
    targets: [within(1, 'readline, by events'), within(1.15, 'millrace', 'millrace, with rejects')],
  },
  {
    name: 'a JSON array into a total',
    items: RECORDS,
    prepare: prepareJson,
    contenders: {
      millrace: onFile('reports.json', (path) => total(readJsonArray(path))),
      'JSON.parse, all in memory': onFile('reports.json', async (path) =>
        JSON.parse(await readFile(path, 'utf8')).reduce(addCost, 0),
      ),
    },
    targets: [within(2, 'JSON.parse, all in memory')],
  },
];

/** Runs a module in a process of its own. It sees `path`, `size` and the library, and reports its peak memory. */
async function measure(flags, code, path, size) {
  const module = `import { Flowable } from 'millrace'; import * as files from 'millrace/node';
    const [path, size] = [process.argv[1], Number(process.argv[2])];
    ${code};
    console.log(process.resourceUsage().maxRSS / 1024);`;
  const args = [...flags, '--input-type=module', '-e', module, path, String(size)];
  const { stdout } = await exec(process.execPath, args, { cwd: new URL('../..', import.meta.url) });
  return Number(stdout);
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
        peaks.push(await measure(flags, code, path, size));
        await rm(path);
      }
      const [small, large] = peaks.map(Math.round);
      const text = `peak ${small} MB for 100 MB, ${large} MB for 1 GB, with ${flags.join(' ')} (target: within 15%)`;
      return { text, met: peaks[1] <= 1.15 * peaks[0] };
    },
  };
}

const CSV = [`${header}\n`, `${rows.join('\n')}\n`, ''];

const pausing = (reader, every) =>
  `await files.${reader}(path).forEach((_, n) => (n % ${every} === 0 ? new Promise((go) => setTimeout(go, 1)) : undefined))`;
const writing = (writer, item, bytes) =>
  `await files.${writer}(path, Flowable.range(0, Math.round(size / ${bytes})).map(() => (${item}))).toPromise()`;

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
];
