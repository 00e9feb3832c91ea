import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { exportOrders, importOrders, queryRows } from '../../docs/examples/postgres.mjs';
import { lostErrors } from '../support/bridges.js';
import { startPostgres } from './postgres-server.js';

const EXAMPLE = fileURLToPath(new URL('../../docs/examples/postgres.mjs', import.meta.url));
const patiently = { timeout: 60_000 };
let server, admin, pool, folder, file;

lostErrors();

beforeAll(async () => {
  server = await startPostgres();
  admin = new pg.Client(server.config);
  await admin.connect();
  await admin.query(
    'CREATE TABLE orders (id bigint PRIMARY KEY, customer text NOT NULL, total numeric NOT NULL, shipped timestamptz)',
  );
});

afterAll(async () => {
  await admin?.end();
  await server?.stop();
});

beforeEach(() => {
  pool = new pg.Pool({ ...server.config, max: 1, application_name: 'example' });
  folder = mkdtempSync(join(tmpdir(), 'millrace-orders-'));
  file = join(folder, 'orders.csv.gz');
});

afterEach(async () => {
  await pool.end();
  rmSync(folder, { recursive: true });
});

const valueOf = async (sql) => Object.values((await admin.query(sql)).rows[0])[0];
const sessions = () => valueOf(`SELECT count(*)::int FROM pg_stat_activity WHERE application_name = 'example'`);
const rowCount = () => valueOf('SELECT count(*)::int FROM orders');
const digest = () => valueOf(`SELECT md5(string_agg(md5(orders::text), '' ORDER BY id)) FROM orders`);

async function fill(rows) {
  await admin.query('TRUNCATE orders');
  await admin.query(
    `INSERT INTO orders
     SELECT n, ($2::text[])[n % 6 + 1] || repeat(md5(n::text), n % 4), (n - 500) / 100.0,
            CASE WHEN n % 5 > 0 THEN timestamptz '2024-01-01 UTC' + n * interval '1.000001 s' END
     FROM generate_series(1, $1) n`,
    [rows, ['', 'Zoë "Z" Smith, Jr. ', 'two\r\nlines', '=1+1', ' 東京;\t|', "O'Neil \\N"]],
  );
}

async function expectReleased() {
  await expect.poll(sessions, patiently).toBe(0);
  expect(pool.totalCount).toBe(0);
  expect(await queryRows(pool, 'SELECT 1 AS one').toList().toPromise()).toEqual([{ one: 1 }]);
  expect(pool.idleCount).toBe(1);
}

/** Runs the example in a heap far smaller than the table, and gives its peak memory in megabytes. */
async function run(command) {
  const flags = ['--max-old-space-size=48', '--max-semi-space-size=4'];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...flags, EXAMPLE, command, file], {
    env: server.env,
  });
  expect(stderr).toBe('');
  return Number(/Peak memory: (\d+) MB/.exec(stdout)[1]);
}

it('exports a million rows to a gzipped CSV and loads them back, in the memory that a fifth of them take', async () => {
  const peaks = [];
  for (const rows of [200_000, 1_000_000]) {
    await fill(rows);
    const before = await digest();
    const exporting = await run('export');
    await admin.query('TRUNCATE orders');
    peaks.push({ rows, exporting, importing: await run('import') });
    expect([await rowCount(), await digest()]).toEqual([rows, before]);
  }
  const text = gunzipSync(readFileSync(file));
  console.log('Megabytes of CSV:', Math.round(text.length / 2 ** 20), 'Peak megabytes:', peaks);
  expect(text.toString('utf8', 0, 26)).toBe('id,customer,total,shipped\n');
  expect(text.length).toBeGreaterThan(100 * 2 ** 20);
  expect(peaks[1].exporting - peaks[0].exporting).toBeLessThan(40);
  expect(peaks[1].importing - peaks[0].importing).toBeLessThan(40);
});

it('makes the server compute rows only on demand, and releases the connection on cancel', async () => {
  await admin.query('CREATE SEQUENCE computed');
  const subscriber = queryRows(pool, `SELECT nextval('computed') FROM generate_series(1, 100000)`).test(1500);
  await expect.poll(() => subscriber.values.length, patiently).toBe(1500);
  await admin.query('SELECT pg_sleep(0.3)');
  expect(await valueOf('SELECT last_value::int FROM computed')).toBeLessThanOrEqual(3000);
  expect(await sessions()).toBe(1);
  subscriber.cancel();
  await expectReleased();
});

it('releases the connection, and leaves the old file, when an export is cancelled', async () => {
  await fill(200_000);
  writeFileSync(file, 'old');
  const interrupt = new AbortController();
  // Not before the new file is there, or its absence below could mean that it is yet to come.
  const abortIfWriting = () => readdirSync(folder).length > 1 && interrupt.abort();
  pool.once('acquire', (client) => client.connection.on('portalSuspended', abortIfWriting));
  await expect(exportOrders(pool, file, { signal: interrupt.signal })).rejects.toMatchObject({ name: 'AbortError' });
  await expectReleased();
  await expect.poll(() => readdirSync(folder), patiently).toEqual(['orders.csv.gz']);
  expect(readFileSync(file, 'utf8')).toBe('old');
});

it('releases the connection, and loads nothing, when an import is cancelled or fails', async () => {
  await fill(20_000);
  await exportOrders(pool, file);
  await admin.query('DELETE FROM orders WHERE id < 20000');
  await expect(importOrders(pool, file)).rejects.toThrow(/duplicate key/);
  await expectReleased();

  const interrupt = new AbortController();
  let commands = 0;
  pool.once('acquire', (client) =>
    client.connection.on('commandComplete', () => ++commands === 3 && interrupt.abort()),
  );
  await expect(importOrders(pool, file, { signal: interrupt.signal })).rejects.toMatchObject({ name: 'AbortError' });
  await expectReleased();
  expect(await rowCount()).toBe(1);
});

it('fails, behind the rows that it has, when the query fails or the server drops the connection', async () => {
  const failing = queryRows(pool, 'SELECT 1 / (2500 - n) FROM generate_series(1, 5000) n').test();
  await expect.poll(() => failing.assertError(/division by zero/).assertValueCount(2000), patiently).toBeDefined();
  await expectReleased();

  const hungUp = new Promise((resolve) => pool.once('acquire', (client) => client.once('end', resolve)));
  const dropped = queryRows(pool, 'SELECT generate_series(1, 100000)').test(1);
  await expect.poll(() => dropped.values.length, patiently).toBe(1);
  await admin.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'example'`);
  // A fetch that crosses the hang-up on the wire would fail with whatever the socket says, such as EPIPE.
  await hungUp;
  dropped.requestMore(Infinity);
  await expect.poll(() => dropped.assertError(/terminat/i), patiently).toBeDefined();
  await expectReleased();
});
