import { execFileSync } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { readLines } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, run, script, useFolder } from '../support/files.js';

const folder = useFolder();

/** Runs a module that sees `path`, and ends it if it hangs. */
function runOn(path, body, heap = 200) {
  const args = [`--max-old-space-size=${heap}`, ...script(`const path = process.env.FILE; ${body}`)];
  return run('timeout', ['-s', 'KILL', '120', 'node', ...args], { env: { FILE: path } });
}

const printed = (stdout) => ({ stdout, stderr: '', status: 0 });
const counting = (reader) => `console.log(await files.${reader}(path).count().toPromise().catch(String))`;

describe('a named pipe', () => {
  const pipe = () => (execFileSync('mkfifo', [folder.path('pipe')]), folder.path('pipe'));

  test('is read from its first writer on, however late that comes', async () => {
    const lines = all(readLines(pipe()));
    await new Promise((done) => setTimeout(done, 100));
    createWriteStream(folder.path('pipe')).end('a\n'.repeat(200_000));
    expect(await lines).toHaveLength(200_000);
  });

  test.each([
    ['has no writer', ''],
    ['has a quiet writer', "const fs = await import('node:fs'); fs.writeSync(fs.openSync(path, 'r+'), 'a\\n');"],
  ])('that %s lets the process exit after a timeout', async (_, setUp) => {
    // More readers than Node has threads, which must stay free for files.
    const body = `${setUp}
      const readers = [...Array(3).fill(files.readLines), ...Array(3).fill(files.readBytes)];
      const ends = readers.map((read) => read(path).timeout(300).count().toPromise().catch(({ name }) => name));
      await files.readLines('package.json').count().toPromise();
      console.log(...new Set(await Promise.all(ends)));`;
    expect(await runOn(pipe(), body)).toEqual(printed('TimeoutError\n'));
  });

  test('that a shell has made is read, even if its writer has gone', async () => {
    const body = 'console.log(await files.readLines(process.argv[1]).count().toPromise())';
    expect(await run('bash', ['-c', 'node "$@" <(seq 3)', 'bash', ...script(body)])).toEqual(printed('3\n'));
  });
});

test('a quiet terminal lets the process exit after a timeout', async () => {
  // Opening this device makes a new terminal, on which nothing is ever typed.
  const body = 'console.log(await files.readLines(path).timeout(200).count().toPromise().catch(({ name }) => name))';
  expect(await runOn('/dev/ptmx', body)).toEqual(printed('TimeoutError\n'));
});

test('standard input is read by any name and after setEncoding, and is refused if it is a folder', async () => {
  const body = `process.stdin.setEncoding('utf8'); const path = '/dev/fd/0'; ${counting('readLines')}`;
  expect(await run('node', script(body), { input: 'é\nb' })).toEqual(printed('2\n'));
  const { stdout } = await run('bash', ['-c', 'node "$@" < src', 'bash', ...script(body)]);
  expect(stdout).toMatch(/cannot read standard input: it is a folder/);
});

describe.each([
  ['readJsonArray', (json) => `[${json}]`],
  ['readJsonLines', (json) => `1\n${json}\n`],
])('%s, in a heap of 200 MB', (reader, framed) => {
  test.each([
    ['3 MB of [', '['.repeat(3e6), /nested more than 10,000 deep/],
    ['16 MB of brackets that close', '['.repeat(8e6) + ']'.repeat(8e6), /nested more than 10,000 deep/],
    ['15 MB of {"a":', '{"a":'.repeat(3e6), /nested more than 10,000 deep/],
    ['15 MB of {},', `[${'{},'.repeat(5e6)}1]`, /more than 2,097,152 arrays and objects.*raise maxRecordLength/],
  ])('refuses %s', async (_, json, reason) => {
    const { stdout, status } = await runOn(folder.file('a', framed(json)), counting(reader));
    expect([stdout, status]).toEqual([expect.stringMatching(new RegExp(`^FormatError.*${reason.source}`)), 0]);
  });

  test('reads that many objects once maxRecordLength is raised', async () => {
    const body = `console.log((await files.${reader}(path, { maxRecordLength: 2 ** 25 }).lastOrError().toPromise()).length)`;
    expect(await runOn(folder.file('a', framed(`[${'{},'.repeat(3e6)}1]`)), body, 400)).toEqual(printed('3000001\n'));
  });

  test('reads 12 MB of escapes in one string, even in 64 MB', async () => {
    const body = `console.log((await files.${reader}(path).lastOrError().toPromise()).length)`;
    const path = folder.file('a', framed(`"${'\\n\\u00e9\\"'.repeat(1.2e6)}"`));
    expect(await runOn(path, body, 64)).toEqual(printed('3600000\n'));
  });
});

test('a million bad rows are written with their places and reasons, in a heap of 32 MB', async () => {
  const path = folder.file('a.csv', `id,n\n${'1,2\n'.repeat(50)}${'1,x\n1,2,3\n'.repeat(500_000)}`);
  const body = `const { z } = await import('zod');
    const rejects = (bad) => files.writeJsonLines(path + '.bad', bad);
    const good = await files.readCsv(path, { schema: z.object({ n: z.coerce.number() }), rejects }).count().toPromise();
    const inPlace = ({ error }, at) => error.file === path && error.line === at + 52 && /"n"|3 cells/.test(error.message);
    console.log(good, await files.readJsonLines(path + '.bad').filter(inPlace).count().toPromise())`;
  expect(await runOn(path, body, 32)).toEqual(printed('50 1000000\n'));
});
