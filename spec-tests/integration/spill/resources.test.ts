import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run, script, useFolder } from '../../support/files.js';

const folder = useFolder();
const MIB = 2 ** 20;

/** Each reads all of `items`, which have a `key`, and gives a stream. */
const JOBS = {
  externalSort: 'items.compose(files.externalSort((a, b) => a.key - b.key, options))',
  externalSortBy: 'items.compose(files.externalSortBy(({ key }) => key, options))',
  externalDistinct: 'items.compose(files.externalDistinct(({ key }) => key, options))',
  externalGroupBy: 'items.compose(files.externalGroupBy(({ key }) => key, options)).concatMap((group) => group)',
  externalReduceByKey: 'pairs.compose(files.externalReduceByKey((_, item) => item, {}, options)).seconds()',
  externalJoin: `files.externalJoin(pairs, { ...options, type: 'right' })([[0, 0]]).seconds()`,
};

const program = (job, items, memory, after = '') =>
  script(`import { BiFlowable } from 'millrace';
    const options = { memory: ${memory}, tempDir: ${JSON.stringify(folder.path())} };
    const items = ${items};
    const pairs = BiFlowable.generate(items, ({ key }) => key).flip();
    const result = ${job};
    ${after || 'await result.count().toPromise()'}`);

// Every other item has the key 0, and the rest are all different.
const skewed = (count, text) => `Flowable.range(0, ${count}).map((n) => ({ key: n % 2 && -n, text: ${text} }))`;

describe.each(Object.entries(JOBS))('%s', (name, job) => {
  // What is alive is measured, since the resident size also depends on when garbage is collected.
  const HELD = `const held = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const before = held();
    let most = 0;
    const sample = (n, every) => n % every === every - 1 && (most = Math.max(most, held() - before));
    let seen = 0;
    const count = await result.doOnNext(() => sample(seen++, EVERY)).count().toPromise();
    console.log(JSON.stringify({ count, most }));`;

  test.each([
    ['huge', 120, `String(n).padEnd(${MIB / 4}, 'x')`],
    ['tiny', 300_000, `''`],
  ])('keeps to its memory with %s items and skewed keys', async (_, count, text) => {
    const every = count / 4 - 1;
    const items = skewed(count, `(sample(n, ${every}), ${text})`);
    const args = ['--expose-gc', ...program(job, items, 4 * MIB, HELD.replace('EVERY', every))];
    const { stdout, stderr } = await run('node', args);
    expect(stderr).toBe('');
    const measured = JSON.parse(stdout);
    expect(measured.count).toBe(/Distinct|Reduce/.test(name) ? count / 2 + 1 : count);
    expect(measured.most).toBeLessThan(1.75 * 4 * MIB);
  });
});

test('a file that can grow no more gives an error that names tempDir', async () => {
  const args = program(JOBS.externalGroupBy, skewed(20_000, `'x'.repeat(100)`), 100_000);
  const { stderr } = await run('bash', ['-c', 'ulimit -f 200; exec node "$@"', 'bash', ...args]);
  expect(stderr).toContain(`externalGroupBy: cannot use ${folder.path()} as its tempDir: file too large. Set tempDir`);
});

test('a process that is killed while it spills leaves nothing behind', async () => {
  const killing = `await result.doOnNext(() => process.kill(process.pid, 'SIGKILL')).count().toPromise()`;
  const { status } = await run('node', program(JOBS.externalSortBy, skewed(5000, `''`), 20_000, killing));
  expect([status, folder.names()]).toEqual(['SIGKILL', []]);
});

test('sorting and merging give way to the event loop', async () => {
  // Each comparison takes at least a millisecond, so a slow machine can only make fewer of them fit in a turn.
  const body = `let count = 0, last = 0, most = 0;
    (function turn() { most = Math.max(most, count - last); last = count; setImmediate(turn).unref(); })();
    const slowly = (a, b) => { for (const end = performance.now() + 1; performance.now() < end; ); return count++, b - a; };
    await Flowable.range(0, 200).compose(files.externalSort(slowly, { memory: 50_000 })).count().toPromise();
    console.log(Math.max(most, count - last), count);`;
  const [most, total] = (await run('node', script(body))).stdout.split(' ').map(Number);
  expect(total).toBeGreaterThan(500);
  expect(most).toBeLessThanOrEqual(50);
});

test('writePartitioned writes far more files than the process may open', async () => {
  const names = 1500;
  const body = `const rows = Flowable.range(0, 2 * ${names}).map((n) => ({ n }));
    await files.writePartitioned(${JSON.stringify(folder.path())}, rows, ({ n }) => n % ${names} + '.csv', files.writeCsv).toPromise()`;
  const { stderr } = await run('bash', ['-c', 'ulimit -n 256; exec node "$@"', 'bash', ...script(body)]);
  expect(stderr).toBe('');
  expect(readdirSync(folder.path())).toHaveLength(names);
  expect(readFileSync(folder.path('7.csv'), 'utf8')).toBe(`n\n7\n${names + 7}\n`);
});
