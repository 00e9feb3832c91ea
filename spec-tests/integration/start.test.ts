import { mkdirSync } from 'node:fs';
import { writeCsv } from 'millrace/node';
import { writeParquet } from 'millrace/parquet';
import { expect, test } from 'vitest';
import { run, useFolder } from '../support/files.js';

const folder = useFolder();
const start = (...args) =>
  run('node', ['docs/examples/start.mjs', ...args], { env: { INIT_CWD: folder.path(), npm_lifecycle_event: 'start' } });

test.each([
  ['a.csv', 'n;note\n1;\x1b[2J\n3;\n', /n +2 +2 +1 to 3\nnote +1 +1 +·\[2J\n/],
  ['a.jsonl', '{"n":1,"m":null}\n{"n":-2}\n', /n +2 +2 +-2 to 1\nm +0 +0\n/],
  ['a.log', 'one\nthree\n', /length +2 +2 +3 to 5/],
])('profiles %s, found from where the command was typed', async (name, content, table) => {
  folder.file(name, content);
  expect((await start(name)).stdout).toMatch(table);
});

test('a bad file gets a plain message, and the option that it names works', async () => {
  folder.file('a.csv', Buffer.from('name\nZo\xeb\n', 'latin1'));
  const { stderr, status } = await start('a.csv');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^readCsv: .*a.csv, line 2: .*encoding.*--help\)\n$/);
  expect((await start('a.csv', '--encoding', 'windows-1252')).stdout).toContain('Zoë');
});

test('profiles Parquet, whatever its name, with its types', async () => {
  const rows = [{ id: 7n, at: new Date(0), tags: new Map([['a', 1n]]) }];
  await writeParquet(folder.path('data'), rows).toPromise();
  expect((await start('data')).stdout).toMatch(
    /id +1 +1 +7 to 7 +int64\nat .* 1970-01-01T.* timestamp\(6\)\ntags .* \[\["a","1"\]\] +map\n/,
  );
});

test('profiles a folder or a pattern, and refuses a mixture of formats', async () => {
  mkdirSync(folder.path('parts (1)'));
  await writeCsv(folder.path('parts (1)/a.csv.zst'), [{ n: 1 }]).toPromise();
  await writeCsv(folder.path('parts (1)/b.csv.gz'), [{ n: 5 }]).toPromise();
  folder.file('parts (1)/_SUCCESS', '');
  expect((await start('parts (1)')).stdout).toMatch(/n +2 +2 +1 to 5\n/);
  folder.file('parts (1)/notes.txt', 'Two parts.');
  expect((await start('parts (1)')).stderr).toMatch(/not of one format: .*notes.txt is text.*Give a pattern/);
  expect((await start('*/*.csv.*')).stdout).toMatch(/n +2 +2 +1 to 5\n/);
});

test("profiles a zip archive by its member's name", async () => {
  const archive =
    'UEsDBBQAAAAAAAAAIQCS5mjOBgAAAAYAAAAFAAAAYS5jc3ZuCjEKNQpQSwECFAMUAAAAAAAAACEAkuZozgYAAAAGAAAABQAAAAAAAAAAAAAAgAEAAAAAYS5jc3ZQSwUGAAAAAAEAAQAzAAAAKQAAAAAA';
  folder.file('export.zip', Buffer.from(archive, 'base64'));
  expect((await start('export.zip')).stdout).toMatch(/n +2 +2 +1 to 5\n/);
});
