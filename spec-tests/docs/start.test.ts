import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { ROOT, run, useFolder } from '../support/files.js';

const folder = useFolder();
const start = (...args) =>
  run('node', ['docs/examples/start.mjs', ...args], { env: { INIT_CWD: folder.path(), npm_lifecycle_event: 'start' } });

test('streams a million reports to the totals that csv-parse finds', async () => {
  const geese = parse(readFileSync(new URL('node_modules/vega-datasets/data/birdstrikes.csv', ROOT)), { columns: true })
    .filter((row) => row['Wildlife Species'] === 'Canada goose' && row['Effect Amount of damage'] !== 'None')
    .map((row) => Number(row['Cost Total $']));
  const { stdout, stderr } = await start();
  expect(stderr).toBe('');
  expect(stdout.replaceAll(',', '')).toMatch(
    RegExp(`Canada goose +${100 * geese.length} +\\$${100 * geese.reduce((a, b) => a + b)}\n`),
  );
  expect(stdout).toMatch(/1,000,000 rows in .* Peak memory: \d+ MB/);
});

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
