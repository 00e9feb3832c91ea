import { execFile } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { readCsv, writeCsv, writeJsonLines } from 'millrace/node';
import { inferSchema, initParser } from 'udsv';
import { within } from '../harness/targets.mjs';

export const title = 'CSV';

// FAA wildlife-strike reports (https://wildlife.faa.gov), from the vega-datasets package, each with an id: 15 columns.
const REPORTS = new URL('../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);
const [STATE, COST] = ['Origin State', 'Cost Total $'];
const ROWS = 1e6;

const inputIn = (folder) => join(folder, 'input.csv');
const outputIn = (folder) => join(folder, 'output');

async function write(folder, typed) {
  const [header, ...rows] = (await readFile(REPORTS, 'utf8')).trim().split(/\r?\n/);
  const block = Buffer.from(rows.map((row, id) => `${typed(`${id},${row}`)}\n`).join(''));
  await writeFile(inputIn(folder), [`${typed(`id,${header}`)}\n`, ...Array(ROWS / rows.length).fill(block)]);
}

const plain = (folder) => write(folder, (line) => line);
const quoted = (folder) => write(folder, (line) => `"${line.replaceAll(',', '","')}"`);

function add(totals, row) {
  totals[row[STATE]] = (totals[row[STATE]] ?? 0) + Number(row[COST]);
  return totals;
}

const totalsByState = {
  millrace: (folder) => () => readCsv(inputIn(folder)).reduce(add, {}).toPromise(),
  uDSV: (folder) => async () => {
    const totals = {};
    let parser;
    for await (const chunk of createReadStream(inputIn(folder), 'utf8')) {
      parser ??= initParser(inferSchema(chunk));
      parser.chunk(chunk, parser.stringObjs, (row) => void add(totals, row));
    }
    parser.end();
    return totals;
  },
};

/** DuckDB runs with its defaults, and so on every core. */
const duckDb = (work) => async (folder) => {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  return () => work(connection, inputIn(folder), outputIn(folder));
};

/** Both write the same bytes, so they are compared by size. `readOptions` keep DuckDB's cells the strings that ours are. */
function copy(name, writer, readOptions, format) {
  const sizeOf = async (path) => (await stat(path)).size;
  return {
    name,
    items: ROWS,
    prepare: plain,
    contenders: {
      millrace: (folder) => async () => {
        await writer(outputIn(folder), readCsv(inputIn(folder))).toPromise();
        return sizeOf(outputIn(folder));
      },
      DuckDB: duckDb(async (connection, input, output) => {
        await connection.run(`COPY (FROM read_csv('${input}', ${readOptions})) TO '${output}' (FORMAT ${format})`);
        return sizeOf(output);
      }),
    },
    targets: [within(1.25, 'DuckDB')],
  };
}

export const cases = [
  {
    name: 'a million plain rows into totals',
    items: ROWS,
    prepare: plain,
    flags: { 'millrace, no code generation': ['--disallow-code-generation-from-strings'] },
    contenders: { ...totalsByState, 'millrace, no code generation': totalsByState.millrace },
    targets: [within(1, 'uDSV')],
  },
  {
    name: 'a million quoted rows into totals',
    items: ROWS,
    prepare: quoted,
    contenders: totalsByState,
    targets: [within(1, 'uDSV')],
  },
  {
    name: 'one of 15 columns, summed',
    items: ROWS,
    prepare: plain,
    contenders: {
      millrace: (folder) => () =>
        readCsv(inputIn(folder), { columns: [COST] })
          .reduce((sum, row) => sum + Number(row[COST]), 0)
          .toPromise(),
      DuckDB: duckDb(async (connection, input) => {
        const result = await connection.runAndReadAll(`SELECT sum("${COST}") FROM read_csv('${input}')`);
        return Number(result.getRows()[0][0]);
      }),
    },
    targets: [within(1, 'DuckDB')],
  },
  copy('CSV to CSV', writeCsv, 'all_varchar = true', 'csv'),
  copy('CSV to JSON Lines', writeJsonLines, "all_varchar = true, nullstr = '-null-'", 'json'),
];

/** The peak memory, in MB, of a process that runs `code` with Node's default flags. */
async function peakOf(code, folder) {
  const module = `const [input, output] = process.argv.slice(1); ${code}; console.log(process.resourceUsage().maxRSS)`;
  const args = ['--input-type=module', '-e', module, inputIn(folder), outputIn(folder)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: new URL('../..', import.meta.url) });
  return Math.round(Number(stdout) / 1024);
}

export const checks = [
  {
    name: "memory of CSV to CSV, with Node's default flags",
    async run(folder) {
      await plain(folder);
      const ours = await peakOf(
        `const { readCsv, writeCsv } = await import('millrace/node'); await writeCsv(output, readCsv(input)).toPromise()`,
        folder,
      );
      const theirs = await peakOf(
        `const { DuckDBInstance } = await import('@duckdb/node-api');
        await (await (await DuckDBInstance.create()).connect()).run(\`COPY (FROM read_csv('\${input}', all_varchar = true)) TO '\${output}' (FORMAT csv)\`)`,
        folder,
      );
      return { met: ours <= theirs, text: `peak ${ours} MB for a million rows; DuckDB ${theirs} MB (target: no more)` };
    },
  },
];
