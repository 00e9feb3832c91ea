import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Flowable } from 'millrace';
import { readCsv, writeJsonLines } from 'millrace/node';
import { within } from '../harness/targets.mjs';

export const title = 'Runs';

const ROWS = 300_000;
const INSPECTED = 'millrace, inspected';

const copying = (watch) => (folder) => () => {
  const rows = readCsv(join(folder, 'in.csv'))
    .filter((row) => row.city !== 'city 7')
    .map((row) => ({ id: row.id, city: row.city, total: Number(row.total) }));
  return writeJsonLines(join(folder, 'out.jsonl'), watch(rows)).toSingleDefault('done').toPromise();
};

export const cases = [
  {
    name: 'CSV to JSON Lines, with and without `inspect`',
    items: ROWS,
    prepare(folder) {
      const rows = Array.from({ length: ROWS }, (_, id) => `${id},city ${id % 50},${id % 997}.5,a note on ${id}\n`);
      return writeFile(join(folder, 'in.csv'), `id,city,total,note\n${rows.join('')}`);
    },
    contenders: {
      millrace: copying((rows) => rows),
      [INSPECTED]: copying((rows) => rows.inspect(() => {})),
    },
    targets: [within(1.1, 'millrace', INSPECTED)],
  },
];

function takingAMillisecond(n) {
  for (const until = performance.now() + 1; performance.now() < until;);
  return n;
}

const endless = Flowable.range(0);

const delayOf = (name, ...jobs) => ({
  name: `the event loop's delay under ${name}`,
  async run() {
    const delays = monitorEventLoopDelay({ resolution: 1 });
    const signal = AbortSignal.timeout(2000);
    delays.enable();
    await Promise.allSettled(jobs.map((job) => job.count().toPromise({ signal })));
    delays.disable();
    const ms = delays.percentile(99) / 1e6;
    return { text: `${ms.toFixed(1)} ms at the 99th percentile (target 20 ms or less)`, met: ms <= 20 };
  },
});

export const checks = [
  delayOf(
    'cheap callbacks',
    endless.map((n) => n + 1),
  ),
  delayOf('callbacks of 1 ms', endless.map(takingAMillisecond)),
  delayOf(
    'cheap async callbacks',
    endless.mapAsync(async (n) => n + 1),
  ),
  delayOf(
    'async callbacks of 1 ms',
    endless.mapAsync(async (n) => takingAMillisecond(n), { concurrency: 4 }),
  ),
  delayOf('ten jobs at once', ...Array(10).fill(endless.map((n) => n + 1))),
];
