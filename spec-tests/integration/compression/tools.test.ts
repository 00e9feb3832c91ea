import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { readBytes, readLines, writeLines } from 'millrace/node';
import { beforeAll, expect, test } from 'vitest';
import { build } from '../../docs/project.js';
import { all, run, script, useFolder } from '../../support/files.js';

const folder = useFolder();
const shell = (command) =>
  execFileSync('sh', ['-c', command], { cwd: folder.path(), encoding: 'utf8', maxBuffer: 2 ** 26 });
const LINES = Array.from({ length: 100_000 }, (_, n) => `${n},${(n * 7919) % 10_007}`);
const TEXT = `${LINES.join('\n')}\n`;
beforeAll(build);

test.each([
  'zstd -q a.csv -o packed',
  'zstd -q -9 --no-check < a.csv > packed',
  'zstd -q --long=27 < a.csv > packed',
  'split -l 30000 a.csv && zstd -qc x?? > packed',
  'zip -q packed.zip a.csv && mv packed.zip packed',
  'zip -q -0 -fz packed.zip a.csv && mv packed.zip packed',
  'zip -q - - < a.csv | cat > packed',
])('reads what comes of: %s', async (command) => {
  folder.file('a.csv', TEXT);
  shell(command);
  expect((await all(readLines(folder.path('packed')))).join('\n') === LINES.join('\n')).toBe(true);
});

test('zstd reads what is written and appended, and finds checksums', async () => {
  const path = folder.path('a.zst');
  await writeLines(path, []).toPromise();
  expect(shell('zstd -dc a.zst')).toBe('');
  await writeLines(path, LINES.slice(0, 60_000), { rewrite: true }).toPromise();
  await writeLines(path, LINES.slice(60_000), { append: true }).toPromise();
  expect(shell('zstd -dc a.zst') === TEXT).toBe(true);
  expect(shell('zstd -l a.zst')).toMatch(/^ +2 +0 .* XXH64 /m);
});

test('the advice for a long window and for a password works', async () => {
  folder.file('a.csv', 'a\n');
  shell('cat a.csv | zstd -q --long=30 > long.zst && zip -q -P word locked.zip a.csv');
  await expect(all(readLines(folder.path('locked.zip')))).rejects.toThrow('is encrypted');
  const { message } = await all(readBytes(folder.path('long.zst'))).catch((error) => error);
  shell(`${/with (.*)\.$/.exec(message)[1]} -q long.zst`);
  expect(await all(readLines(folder.path('long')))).toEqual(['a']);
});

test('a zip is read from standard input', async () => {
  folder.file('a.csv', TEXT);
  shell('zip -q a.zip a.csv');
  const input = readFileSync(folder.path('a.zip'));
  const result = await run('node', script("console.log(await files.readLines('-').count().toPromise())"), { input });
  expect(result).toEqual({ stdout: '100000\n', stderr: '', status: 0 });
});

test.each([
  ['zeros.zst', 'zstd -q > zeros.zst', 2 ** 32 + 1, {}],
  ['zeros.zip', 'zip -q -1 zeros.zip -', 2 ** 29, { entry: '-' }],
])('%s is never held whole, though its reader pauses', async (name, pack, size, options) => {
  shell(`head -c ${size} /dev/zero | ${pack}`);
  const body = `let size = 0;
    await files.readBytes(process.env.FILE, ${JSON.stringify(options)}).forEach((chunk, index) => {
      size += chunk.length;
      if (index === 0) return new Promise((go) => setTimeout(go, 500));
    });
    console.log(JSON.stringify([size, process.resourceUsage().maxRSS / 1024]));`;
  const [read, peak] = JSON.parse((await run('node', script(body), { env: { FILE: folder.path(name) } })).stdout);
  expect(read).toBe(size);
  expect(peak).toBeLessThan(250);
});
