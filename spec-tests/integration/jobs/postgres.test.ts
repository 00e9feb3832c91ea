import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seeded } from '../../jobs/support.js';
import { eventually, useFolder } from '../../support/files.js';
import { startPostgres } from '../postgres-server.js';
import { start } from './support.js';

const EXAMPLE = new URL('../../../docs/examples/resumable-import.mjs', import.meta.url);
const COUNT = 250_000;
const folder = useFolder();
let server, admin;

beforeAll(async () => {
  server = await startPostgres();
  admin = new pg.Client(server.config);
  await admin.connect();
  await admin.query(`CREATE TABLE payments (payer text NOT NULL, amount numeric NOT NULL);
    CREATE TABLE imports (file text PRIMARY KEY, loaded bigint NOT NULL)`);
});

afterAll(async () => {
  await admin?.end();
  await server?.stop();
});

const rowOf = async (sql) => (await admin.query({ text: sql, rowMode: 'array' })).rows[0];
const loaded = async () => (await rowOf('SELECT coalesce(max(loaded), 0)::int FROM imports'))[0];

test('the example inserts every row exactly once, through kills, a stop and a checkpoint that lags', async () => {
  const file = folder.file(
    'in.csv',
    `payer,amount\n${Array.from({ length: COUNT }, (_, n) => `p${n % 7},${n}\n`).join('')}`,
  );
  const [checkpoint, random] = [`${file}.checkpoint`, seeded(5)];

  async function interrupt(signal) {
    const before = await loaded();
    const { child, ended } = start(EXAMPLE, [file], { env: server.env });
    await eventually(async () => expect((await loaded()) > before && existsSync(checkpoint)).toBe(true));
    await sleep(random(30));
    child.kill(signal);
    return ended;
  }

  expect(await interrupt('SIGINT')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/stopped. Run it again/),
  });
  const early = readFileSync(checkpoint);
  for (let kills = 0; kills < 5; kills++) expect((await interrupt('SIGKILL')).status).toBe('SIGKILL');
  // As after a kill between the database's commit and the checkpoint's, which random moments seldom hit.
  writeFileSync(checkpoint, early);

  const done = { stdout: `${COUNT} rows are in.\n`, stderr: '', status: 0 };
  expect(await start(EXAMPLE, [file], { env: server.env }).ended).toEqual(done);
  expect(await rowOf('SELECT count(*)::int, count(DISTINCT amount)::int FROM payments')).toEqual([COUNT, COUNT]);
  expect(folder.names()).toEqual(['in.csv']);
});
