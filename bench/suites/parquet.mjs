import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { readParquet } from 'millrace/parquet';
import { faster, within } from '../harness/targets.mjs';

export const title = 'Parquet and compression';

// Flights in the USA in 2001, from the Bureau of Transportation Statistics, by way of the vega-datasets package.
const FLIGHTS = fileURLToPath(new URL('../../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
/** Four of the file's eleven row groups. */
const ROWS = 4 * 272_727;

const exec = promisify(execFile);

function add(totals, { date, delay, distance, origin, destination }) {
  totals[origin] = (totals[origin] ?? 0) + Number(delay) + Number(distance) + (date % 1000) + destination.length;
  return totals;
}

export const cases = [
  {
    name: 'a million real Parquet rows into totals',
    items: ROWS,
    contenders: {
      millrace: () => () => readParquet(FLIGHTS).take(ROWS).reduce(add, {}).toPromise(),
      async 'hyparquet, a row group at a time'() {
        const { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } = await import('hyparquet');
        const { compressors } = await import('hyparquet-compressors');
        return async () => {
          const file = await asyncBufferFromFile(FLIGHTS);
          const metadata = await parquetMetadataAsync(file);
          const totals = {};
          for (let rowStart = 0, group = 0; rowStart < ROWS; group++) {
            const rowEnd = rowStart + Number(metadata.row_groups[group].num_rows);
            for (const row of await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd }))
              add(totals, row);
            rowStart = rowEnd;
          }
          return totals;
        };
      },
      async "DuckDB's Node client"() {
        const { DuckDBInstance } = await import('@duckdb/node-api');
        const connection = await (await DuckDBInstance.create()).connect();
        return async () => {
          const result = await connection.stream(`FROM read_parquet($1) LIMIT ${ROWS}`, [FLIGHTS]);
          const totals = {};
          for await (const rows of result.yieldRowObjectJs()) for (const row of rows) add(totals, row);
          return totals;
        };
      },
    },
    targets: [within(1.15, 'hyparquet, a row group at a time'), faster(1, "DuckDB's Node client")],
  },
];

// V8 enlarges its young heap in steps as any program runs on. Starting at its full size keeps that out of the figure.
const FLAGS = ['--max-old-space-size=64', '--min-semi-space-size=16'];

/** The peak memory in MB of a process that runs `code`, which sees `path`, `size` and the library. */
async function peakOf(code, path, size) {
  const module = `import { Flowable } from 'millrace';
    import { readBytes, writeBytes } from 'millrace/node';
    import { readParquet, writeParquet } from 'millrace/parquet';
    const [path, size] = [process.argv[1], Number(process.argv[2])];
    ${code};
    console.log(process.resourceUsage().maxRSS / 1024);`;
  const args = [...FLAGS, '--input-type=module', '-e', module, path, String(size)];
  return Number((await exec(process.execPath, args, { cwd: new URL('../..', import.meta.url) })).stdout);
}

/** `prepare` gets a process of its own, since a child's peak is at least what its parent held. */
function flatMemory(name, [small, unit], code, prepare) {
  return {
    name: `memory of ${name}`,
    async run(folder) {
      const peaks = [];
      for (const size of [small, 10 * small]) {
        const path = join(folder, `${size}`);
        if (prepare !== undefined) await peakOf(prepare, path, size);
        peaks.push(await peakOf(code, path, size));
      }
      const figures = `${Math.round(peaks[0])} MB for ${small} ${unit}, ${Math.round(peaks[1])} MB for ${10 * small}`;
      return {
        text: `peak ${figures}, with ${FLAGS.join(' ')} (target: within 15%)`,
        met: peaks[1] <= 1.15 * peaks[0],
      };
    },
  };
}

const GROUP = 20_480;

const flightGroups = `const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  const copy = 'COPY (SELECT flights.* FROM range(2), read_parquet($1) flights LIMIT $2) TO $3';
  const values = [${JSON.stringify(FLIGHTS)}, size * ${GROUP}, path];
  await connection.run(copy + ' (FORMAT parquet, ROW_GROUP_SIZE ${GROUP})', values)`;

const zstdFrames = `await writeBytes(path, Array(100).fill(Buffer.alloc(1e6, 'millrace')), { compression: 'zstd' }).toPromise();
  await writeBytes(path + '.zst', readBytes(path).repeat(size / 100), { compression: 'none' }).toPromise()`;

const pausing = (stream, every) =>
  `await ${stream}.forEach((_, n) => (n % ${every} === 0 ? new Promise((go) => setTimeout(go, 1)) : undefined))`;
const FLIGHT = '({ date: new Date(n * 60_000), delay: BigInt(n % 97), origin: `A${n % 200}`, note: `flight ${n}` })';

export const checks = [
  flatMemory('readParquet', [25, 'row groups'], pausing('readParquet(path)', 20_000), flightGroups),
  flatMemory(
    'writeParquet',
    [15, 'row groups'],
    `const rows = Flowable.range(0, size * ${GROUP}).map((n) => ${FLIGHT});
    await writeParquet(path, rows, { rowGroupSize: ${GROUP} }).toPromise()`,
  ),
  flatMemory('reading zstd', [500, 'MB of content'], pausing("readBytes(path + '.zst')", 100), zstdFrames),
];
