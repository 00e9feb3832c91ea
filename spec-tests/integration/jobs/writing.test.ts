import { expect, test } from 'vitest';
import { run, script, useFolder } from '../../support/files.js';
import { textOf } from '../../jobs/support.js';

const folder = useFolder();

test('/dev/stdout goes on from what is there, even when it is a file', async () => {
  const body =
    "console.log('first'); await files.writeLines('/dev/stdout', ['second']).toPromise(); console.log('third')";
  await run('sh', ['-c', 'node "$@" > "$FILE"', 'sh', ...script(body)], { env: { FILE: folder.path('out') } });
  expect(textOf(folder.path('out'))).toBe('first\nsecond\nthird\n');
});

test.each([
  ['while it is written aside', false, 'old\n', 1e6],
  ['while it is added', true, 'old\n'.repeat(10_000), 10_000],
])('a disk that takes no more %s leaves the old file', async (_, append, old, count) => {
  const path = folder.file('out', old);
  const body = `await files.writeLines(process.env.FILE, Flowable.just('new').repeat(${count}), { append: ${append} })
    .toPromise().catch((error) => console.log(error.code))`;
  // Files of at most 100 blocks of 512 bytes.
  const { stdout } = await run('sh', ['-c', 'ulimit -f 100; exec node "$@"', 'sh', ...script(body)], {
    env: { FILE: path },
  });
  expect([stdout, textOf(path), folder.names()]).toEqual(['EFBIG\n', old, ['out']]);
});

test.each([
  ["process.kill(process.pid, 'SIGKILL')", 'SIGKILL', 2],
  ['process.exit(3)', 3, 1],
])('%s midway leaves the old file', async (end, status, files) => {
  const path = folder.file('out', 'old\n');
  const body = `await files.writeLines(process.env.FILE, Flowable.range(0, 1e6).map((n) => n === 1e5 ? ${end} : 'new')).toPromise()`;
  expect(await run('node', script(body), { env: { FILE: path } })).toMatchObject({ status });
  expect([textOf(path), folder.names().length]).toEqual(['old\n', files]);
});
