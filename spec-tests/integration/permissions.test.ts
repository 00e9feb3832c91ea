import { chmodSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run, script, useFolder } from '../support/files.js';

const folder = useFolder();

/** Root may write anywhere, so it becomes the user nobody once the package is loaded. */
const asUser = (body) => script(`if (process.getuid() === 0) (process.setgid(65534), process.setuid(65534)); ${body}`);

test('a writable file in a read-only folder is added to, and is not replaced', async () => {
  const path = folder.file('log.csv', 'a\n1\n');
  chmodSync(path, 0o666);
  chmodSync(folder.path(), 0o555);
  const body = `const write = (rows, append) => files.writeCsv(process.env.FILE, rows, { append }).toPromise();
    await write([{ a: 2 }], true);
    await write([{ a: 3 }, { b: 4 }], true).catch((error) => console.log(error.name));
    await write([{ a: 5 }], false).catch((error) => console.log(error.code, error.message));`;
  const { stdout, stderr } = await run('node', asUser(body), { env: { FILE: path } });
  chmodSync(folder.path(), 0o700);
  expect(stdout + stderr).toMatch(/^TypeError\nEACCES .*its folder is read-only.*Make the folder writable\.\n$/);
  expect([readFileSync(path, 'utf8'), folder.names()]).toEqual(['a\n1\n2\n', ['log.csv']]);
});

test('a job refuses a read-only output in its first part', async () => {
  chmodSync(folder.file('out', 'old'), 0o444);
  chmodSync(folder.path(), 0o777);
  const body = `process.chdir(process.env.FOLDER);
    const work = (part, { output, number }) => (console.log(number), files.writeLines(output('out'), part));
    await files.resumable(['a', 'b'], work, { checkpoint: 'job', maxSize: 1 }).toPromise().catch((error) => console.log(error.code));`;
  expect((await run('node', asUser(body), { env: { FOLDER: folder.path() } })).stdout).toBe('1\nEACCES\n');
  expect(readFileSync(folder.path('out'), 'utf8')).toBe('old');
});
