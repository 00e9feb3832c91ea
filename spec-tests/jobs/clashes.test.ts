import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { readJsonLines, resumable, writeCsv, writeLines, writePartitioned } from 'millrace/node';
import { expect, test } from 'vitest';
import { useFolder } from '../support/files.js';
import { crashAfter, snapshot, textOf } from './support.js';

const folder = useFolder();
const options = () => ({ checkpoint: folder.path('job'), maxSize: 1 });
const run = (source, work) => resumable(source, work, options()).toPromise();
const letters = ['a', 'b', 'c'];
const lines =
  (name, more = {}) =>
  (part, { output }) =>
    writeLines(output(`${folder.path()}/${name}`), part, more);
const split = (path, names) => writePartitioned(path, names, String, writeLines);

test.each([
  ['has changed at the same size', 'old\n'],
  ['has appeared', undefined],
])('a file to be added to is kept if it %s', async (_, old) => {
  const path = folder.path('out');
  if (old !== undefined) {
    writeFileSync(path, old);
    utimesSync(path, 1, 1);
  }
  await crashAfter(2, letters, lines('out', { append: true }), options());
  writeFileSync(path, 'new\n');
  await expect(run(letters, lines('out', { append: true }))).rejects.toThrow(/has changed.*Move it away/);
  expect(textOf(path)).toBe('new\n');
  rmSync(path);
  await run(letters, lines('out', { append: true }));
  expect(snapshot(folder.path())).toEqual({ out: `${old ?? ''}a\nb\nc\n` });
});

test('rewrite replaces an output, unless it fails, and old drafts do not pile up', async () => {
  async function work(part, { output }) {
    const write = (items) => writeLines(output(folder.path('out')), items, { rewrite: true });
    await write(['first']).toPromise();
    await write(part).toPromise();
    await write(Flowable.error(new Error())).onErrorComplete().toPromise();
  }
  await crashAfter(3, letters, work, options());
  const home = folder.names().find((name) => name.startsWith('.millrace'));
  expect(snapshot(folder.path(home))).toMatchObject({ 'new/out': 'c\n' });
  const kept = readdirSync(folder.path(home)).filter((name) => name !== 'new');
  expect(kept.map((name) => textOf(folder.path(`${home}/${name}`)))).toEqual(['b\n']);
  await run(letters, work);
  expect(snapshot(folder.path())).toEqual({ out: 'c\n' });
});

test.each([
  [[[1, 2], {}], [[1, 2, 3], {}], /an array of 2 cells/],
  [[[1, 2], {}], [{ a: 1, b: 2 }, {}], /an array of 2 cells/],
  [[{ a: 1 }, { columns: ['a'] }], [{ a: 1, b: 2 }, { columns: ['a', 'b'] }], /columns differ in "b"/],
  [[{ a: 1 }, {}], [{ a: 1 }, { delimiter: ';' }], /delimiter must be ","/],
])('a table that was begun as %j does not go on as %j', async (first, second, message) => {
  const work = (part, { output }) =>
    part.concatMapCompletable(([row, more]) => writeCsv(output(folder.path('out')), [row], more));
  await crashAfter(2, [first, first], work, options());
  await expect(run([first, second], work)).rejects.toThrow(message);
});

test("rewrite in a reader's rejects drops none of the earlier parts'", async () => {
  writeFileSync(folder.path('in'), '1\nx\n2\ny\n3\n');
  const rejects = (bad) =>
    writeLines(
      folder.path('bad'),
      bad.map(() => 'bad'),
      { rewrite: true },
    );
  await run(readJsonLines(folder.path('in'), { rejects }), (part) => part.ignoreElements());
  expect(textOf(folder.path('bad'))).toBe('bad\nbad\n');
});

test('lines between the rows of a table bring no second header', async () => {
  await run([{ a: 1 }, { a: 2 }], (part, { output }) =>
    writeCsv(output(folder.path('out')), part).andThen(writeLines(output(folder.path('out')), ['#'])),
  );
  expect(textOf(folder.path('out'))).toBe('a\n1\n#\n2\n#\n');
});

test.each(['job', 'job.journal', 'job.next'])('%s is no output', async (name) => {
  await expect(run(letters, lines(name))).rejects.toThrow(/same file as the job's own/);
});

test.each([
  ['a', 'a/b/c'],
  ['a/b/c', 'a'],
])('%s and %s are refused before either has its name', async (...names) => {
  const work = (part, { output }) => split(output(folder.path('out')), part);
  await crashAfter(2, names, work, options());
  await expect(run(names, work)).rejects.toThrow(/folder.*another name/);
  await expect(split(folder.path('out'), names).toPromise()).rejects.toThrow(/folder.*another name/);
  expect(existsSync(folder.path('out'))).toBe(false);
});

test('two names that a link makes one file are refused, and a link to a new file is followed', async () => {
  symlinkSync('a', folder.path('b'));
  await expect(split(folder.path(), ['a', 'b']).toPromise()).rejects.toThrow(/same file as/);
  expect(folder.names()).toEqual(['b']);
  await split(folder.path(), ['b']).toPromise();
  expect(textOf(folder.path('a'))).toBe('b\n');
});

test('an output behind links is the file, in the format, that a plain writer would write', async () => {
  mkdirSync(folder.path('deep/er'), { recursive: true });
  symlinkSync('deep/er', folder.path('link'));
  symlinkSync('blob', folder.path('deep/out.gz'));
  await run(letters, lines('link/../out.gz'));
  const { blob } = snapshot(folder.path('deep'));
  expect(String(gunzipSync(Buffer.from(blob, 'latin1')))).toBe('a\nb\nc\n');
});

test('a path from output serves later parts too', async () => {
  let path;
  await run(letters, (part, { output, number }) => {
    path ??= output(folder.path('out'));
    return writeLines(`${path}/${number}`, part);
  });
  expect(snapshot(folder.path('out'))).toEqual({ 1: 'a\n', 2: 'b\n', 3: 'c\n' });
});

test('writePartitioned removes the folders that it has made for nothing', async () => {
  await expect(split(folder.path('out/deep'), ['a', '..']).toPromise()).rejects.toThrow('leave the folder');
  expect(folder.names()).toEqual([]);
  writeFileSync(folder.path('out'), '');
  await expect(split(folder.path('out'), letters).toPromise()).rejects.toThrow('a file has the name of the folder');
});
