import {
  appendFileSync,
  chmodSync,
  lstatSync,
  mkdirSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import {
  readCsv,
  readLines,
  resumable,
  writeBytes,
  writeCsv,
  writeJsonLines,
  writeLines,
  writePartitioned,
} from 'millrace/node';
import { expect, test, vi } from 'vitest';
import { all, useFolder } from '../support/files.js';
import { crashAfter, snapshot, textOf } from './support.js';

const folder = useFolder();
const options = () => ({ checkpoint: folder.path('job'), maxSize: 4 });
const run = (source, work) => resumable(source, work, options()).toPromise();
const numbers = Flowable.range(0, 11);
const linesOf = (name) => all(readLines(folder.path(name)));

async function runWithCrashes(source, work) {
  for (const number of [1, 2, 3]) await crashAfter(number, source, work, options());
  await run(source, work);
}

const WRITERS = {
  lines: (path, items) => writeLines(path, items.map(String), { newline: '\r\n' }),
  bytes: (path, items) =>
    writeBytes(
      path,
      items.map((n) => `${n}\n`),
    ),
  json: (path, items) => writeJsonLines(path, items),
  'a table whose later rows have another order': (path, items) =>
    writeCsv(
      path,
      items.map((n) => (n < 4 ? { '=a': n, ' b': 'x' } : { ' b': 'y', '=a': n })),
      { bom: true },
    ),
  'a table whose first part is empty': (path, items) =>
    writeCsv(
      path,
      items.filter((n) => n > 5).map((n) => ({ n })),
      { bom: true },
    ),
  'a table with columns and no rows': (path, items) =>
    writeCsv(
      path,
      items.filter(() => false),
      { columns: ['n'] },
    ),
  'a table without a header': (path, items) =>
    writeCsv(
      path,
      items.map((n) => (n < 4 ? { a: n, b: 1 } : { b: 2, a: n })),
      { header: false },
    ),
};

test.each([
  ...Object.keys(WRITERS).map((kind) => [kind, 'out.tsv']),
  ['bytes', 'out.gz'],
  ['a table whose first part is empty', 'out.gz'],
])('%s in %s: crashes change nothing in the file', async (kind, name) => {
  await WRITERS[kind](folder.path(name), numbers).toPromise();
  const expected = textOf(folder.path(name));
  folder.file(name, 'old');
  await runWithCrashes(numbers, (part, { output }) => {
    expect(snapshot(folder.path())[name]).toBe('old');
    return WRITERS[kind](output(folder.path(name)), part);
  });
  expect([textOf(folder.path(name)), folder.names()]).toEqual([expected, [name]]);
});

test('zstd is continued too', async () => {
  await runWithCrashes(numbers, (part, { output }) =>
    writeCsv(
      output(folder.path('out.zst')),
      part.map((n) => ({ n })),
    ),
  );
  expect(await linesOf('out.zst')).toEqual(['n', ...(await all(numbers.map(String)))]);
});

test('an empty source replaces the old output', async () => {
  const path = folder.file('out', 'old');
  await run([], (part, { output }) => writeCsv(output(path), part, { columns: ['a'] }));
  expect(textOf(path)).toBe('a\n');
});

test('append adds to the old file once, in its style, and refuses to lose what others have added', async () => {
  const path = folder.file('out.gz', Buffer.concat([gzipSync('b;a\r\n1;2'), Buffer.alloc(9)]));
  const work = (part, { output }) =>
    writeCsv(
      output(path),
      part.filter((n) => n % 5 === 4).map((a) => ({ a, b: 0 })),
      { append: true },
    );
  await runWithCrashes(numbers, work);
  expect(textOf(path)).toBe('b;a\r\n1;2\r\n0;4\r\n0;9\r\n');

  await crashAfter(2, numbers, work, options());
  appendFileSync(path, gzipSync('7;7\r\n'));
  await expect(run(numbers, work)).rejects.toThrow(/changed since it was copied.*Move it away/);
  renameSync(path, folder.path('away.gz'));
  await run(numbers, work);
  expect(folder.names()).toEqual(['away.gz', 'out.gz']);
});

test('a writer that fails and is tried again leaves only its second attempt', async () => {
  await run(numbers, async (part, { output }) => {
    const lines = await all(part.map(String));
    let attempts = 0;
    const flaky = Flowable.from(lines).concatWith(
      Flowable.defer(() => (attempts++ ? [] : Flowable.error(new Error()))),
    );
    return writeLines(output(folder.path('out')), flaky).retry(1);
  });
  expect(await linesOf('out')).toEqual(await all(numbers.map(String)));
});

test('keeps the mode, writes through a link, and makes folders', async () => {
  chmodSync(folder.file('real', 'old'), 0o640);
  symlinkSync('real', folder.path('link'));
  await run(['a'], async (part, { output }) => {
    await writeLines(output(folder.path('link')), part).toPromise();
    await writeLines(output(folder.path('new/deep/file')), ['b']).toPromise();
  });
  expect(snapshot(folder.path())).toMatchObject({ real: 'a\n', 'new/deep/file': 'b\n' });
  expect([lstatSync(folder.path('link')).isSymbolicLink(), statSync(folder.path('real')).mode & 0o777]).toEqual([
    true,
    0o640,
  ]);
});

test.each([
  ['out', /cannot write .*out: it is a folder/],
  ['file/out', /cannot write .*out: not a directory/],
])('the output %s, which cannot take its name, is refused in the first part', async (name, message) => {
  mkdirSync(folder.path('out'));
  folder.file('file', '');
  const work = vi.fn((part, { output }) => writeJsonLines(output(folder.path(name)), part));
  await expect(run(numbers, work)).rejects.toThrow(message);
  expect(work).toHaveBeenCalledOnce();
});

test("another writer's file is refused in a second part, and kept if it has the part's number", async () => {
  const work =
    (nameOf) =>
    async (part, { output, number }) =>
      writeFileSync(output(folder.path(nameOf(number))), String(await all(part)));
  await expect(
    run(
      numbers,
      work(() => 'out'),
    ),
  ).rejects.toThrow(/Give each part a file of its own/);
  await run(
    numbers,
    work((number) => `out-${number}`),
  );
  expect(snapshot(folder.path())).toEqual({ out: '0,1,2,3', 'out-2': '4,5,6,7', 'out-3': '8,9,10' });
});

test.each([
  ['its folder', (part, output) => writePartitioned(output(folder.path('by')), part, (row) => row.file, writeCsv)],
  [
    'each file',
    (part, output) =>
      writePartitioned(
        folder.path('by'),
        part,
        (row) => row.file,
        (path, rows) => writeCsv(output(path), rows),
      ),
  ],
])('writePartitioned comes out once, with output round %s', async (_, write) => {
  const rows = numbers.map((n) => ({ file: n % 2 ? 'odd/n.csv' : `${n % 4}.csv`, n }));
  await writePartitioned(folder.path('plain'), rows, (row) => row.file, writeCsv).toPromise();
  await runWithCrashes(rows, (part, { output }) => write(part, output));
  expect([snapshot(folder.path('by')), folder.names()]).toEqual([snapshot(folder.path('plain')), ['by', 'plain']]);
});

test("a reader's rejects and the work's own come out once", async () => {
  const path = folder.file('in.csv', `a,b\nbad\n${'1,1\n2,2\n3\n3,3\n'.repeat(3)}4,4,4\n`);
  const rejectsTo = (file) => async (bad) => {
    await null;
    await writeJsonLines(file, bad).toPromise();
  };
  const check = async (row) => (row.a === '2' ? Promise.reject(new Error('two')) : row);
  const checked = (rows, file) => rows.mapAsync(check, { rejects: rejectsTo(file) }).ignoreElements();
  const source = readCsv(path, { rejects: rejectsTo(folder.path('unread')) });
  await checked(source, folder.path('failed')).toPromise();
  const expected = snapshot(folder.path());
  expect([(await linesOf('unread')).length, (await linesOf('failed')).length]).toEqual([5, 3]);
  for (const name of ['unread', 'failed']) folder.file(name, 'old');
  await runWithCrashes(source, (part, { output }) => checked(part, output(folder.path('failed'))));
  expect(snapshot(folder.path())).toEqual(expected);
});

test('a file that each part replaces draws one warning, which names output', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await run(numbers, (part) => writeJsonLines(folder.path('out'), part).toPromise());
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/replaced .*out.*output\(path\)/)]]);
  warn.mockRestore();
});
