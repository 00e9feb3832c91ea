import { chmodSync, createReadStream, mkdirSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { glob, readBytes, readCsv, readJsonArray, readJsonLines, readLines, writeJsonLines } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, useFolder } from '../support/files.js';

const folder = useFolder();

describe('glob', () => {
  test('gives files in natural order, as they are when it is subscribed to', async () => {
    const files = glob([folder.path('**/*.txt'), `!${folder.path('**/old-*')}`]);
    for (const name of ['d10', 'd9', 'folder.txt']) mkdirSync(folder.path(name));
    const names = ['d9/a.txt', 'd10/a.txt', 'part-02.txt', 'part-2.txt', 'Part-3.txt', 'part-10.txt'];
    for (const name of [...names.toReversed(), '.hidden.txt', 'old-1.txt', 'a.csv']) folder.file(name, '');
    expect(await all(files)).toEqual(names.map(folder.path));
  });

  test('keeps a relative pattern’s paths relative', async () => {
    const path = relative('.', folder.file('a.txt', ''));
    expect(await all(glob(path.replace(/a\.txt$/, '*')))).toEqual([path]);
  });

  test('fails if nothing matches, or if a match cannot be read', async () => {
    const lines = readLines(glob(folder.path('*.txt')));
    await expect(all(lines)).rejects.toThrow(/glob: no file matches ".*\*\.txt"/);
    symlinkSync('nowhere', folder.path('link.txt'));
    await expect(all(lines)).rejects.toThrow(/cannot read .*link\.txt: there is no such file/);
    expect(() => glob([])).toThrow(/glob: the pattern must be/);
  });

  test.skipIf(process.getuid() === 0)('fails at a folder that cannot be listed', async () => {
    folder.file('a.txt', '');
    mkdirSync(folder.path('locked'), 0);
    await expect(all(glob(folder.path('**/*.txt')))).rejects.toThrow(/cannot list .*locked.*permission denied/);
    chmodSync(folder.path('locked'), 0o700);
  });

  test('is what a plain path that looks like a pattern, or a folder, is pointed to', async () => {
    expect(await all(readLines(folder.file('[a]*.txt', 'x')))).toEqual(['x']);
    for (const path of [folder.path('*.txt'), folder.path()]) {
      const { message } = await all(readLines(path)).catch((error) => error);
      expect(await all(readLines(glob(JSON.parse(/give glob\((.*)\)/.exec(message)[1]))))).toEqual(['x']);
    }
  });
});

test.each([
  [readLines, 'a', 'b', ['a', 'b']],
  [
    readCsv,
    'x;y\n1;2',
    'y,x\n4,3',
    [
      { x: '1', y: '2' },
      { x: '3', y: '4' },
    ],
  ],
  [readJsonLines, '1', '2', [1, 2]],
  [readJsonArray, '[1]', '[2]', [1, 2]],
  [readBytes, 'a', 'b', [Buffer.from('a'), Buffer.from('b')]],
])('reader %# takes a glob, an array and a stream of paths', async (read, first, second, records) => {
  const paths = [folder.file('2', first), folder.file('10.gz', gzipSync(second))];
  for (const input of [
    glob(folder.path('*')),
    paths,
    paths.map((path) => pathToFileURL(path)),
    Flowable.from(paths).delay(0),
    new Set(paths),
  ]) {
    expect(await all(read(input))).toEqual(records);
  }
  expect(await all(read(paths.toReversed()))).toEqual(records.toReversed());
  expect(await all(read([]))).toEqual([]);
});

test('one file is open at a time, and paths are asked for as they are needed', async () => {
  const path = folder.file('a', 'x\ny');
  let asked = 0;
  const open = readLines(Flowable.range(0).map(() => (asked++, path)))
    .take(20)
    .map(() => folder.open().length);
  expect(Math.max(...(await all(open)))).toBe(1);
  expect(asked).toBeLessThanOrEqual(11);
});

test('positions and one rejects file cover all files', async () => {
  const [a, b, bad] = [folder.file('a', '1\nx'), folder.file('b', 'y\n\n2'), folder.path('bad')];
  const pairs = readJsonLines([a, b], { positions: true, rejects: (rejects) => writeJsonLines(bad, rejects) });
  expect(await all(Flowable.from(pairs))).toEqual([
    [1, { file: a, line: 1 }],
    [2, { file: b, line: 3 }],
  ]);
  expect(await all(readJsonLines(bad))).toMatchObject([
    { item: 'x', error: { file: a, line: 2, message: expect.stringContaining('not JSON') } },
    { item: 'y', error: { file: b, line: 1 } },
  ]);
});

test.each([
  ['with rows', 'id,town\n2,Bern\n'],
  ['with a bad first row', `id,town\n2,Bern,CH\n${'3,Chur\n'.repeat(5)}`],
  ['with only a header', 'id,town\n'],
])('columns that differ in a file %s are an error, whose suggestion reads the common ones', async (_, text) => {
  const paths = [folder.file('empty', ''), folder.file('a', 'id,city\n1,Rome\n'), folder.file('b', text)];
  const seen = [];
  const error = await readCsv(paths)
    .forEach((row) => seen.push(row))
    .catch((error) => error);
  expect(seen).toEqual([{ id: '1', city: 'Rome' }]);
  expect(error.message).toContain(
    `${paths[2]}, line 1: its columns differ from those of ${paths[1]}: it lacks "city" and adds "town"`,
  );
  expect(error.suggestion).toEqual({ columns: ['id'] });
  expect((await all(readCsv(paths, { ...error.suggestion, onBadRecord() {} })))[0]).toEqual({ id: '1' });
});

test('a guess does not mix files that have a header with files that have none', async () => {
  const paths = [folder.file('named', 'x,y\n1,2\n'), folder.file('bare', '3,4\n5,6\n')];
  await expect(all(readCsv(paths, { guess: true }))).rejects.toThrow(/it lacks "x", "y"/);
  await expect(all(readCsv(paths.toReversed(), { guess: true }))).rejects.toThrow(/it adds "x", "y"/);
});

test('bytes in place of paths are pointed to the decoders', async () => {
  const stream = createReadStream(folder.file('a', 'x'), 'utf8');
  for (const input of [stream, Buffer.from('x'), [Buffer.from('x')]])
    expect(() => readLines(input)).toThrow(/got bytes.*decoder/);
  stream.destroy();
  await expect(all(readLines(readBytes(folder.path('a'))))).rejects.toThrow(/got bytes/);
  expect(() => readLines(['a', 1])).toThrow(/the path must be/);
});
