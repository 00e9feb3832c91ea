import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import fc from 'fast-check';
import { Flowable } from 'millrace';
import { resumable, safeFileName, writeCsv, writeLines, writePartitioned } from 'millrace/node';
import { readParquet, writeParquet } from 'millrace/parquet';
import { describe, expect, test, vi } from 'vitest';
import { all, useFolder } from '../support/files.js';
import { anyKey, interner } from './keys.js';

const fileSystem = vi.hoisted(() => ({ ignoresCase: false }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const lowerLast = (path) => path.replace(/[^/]*$/, (name) => name.toLowerCase());
  return { ...fs, existsSync: (path) => fs.existsSync(fileSystem.ignoresCase ? lowerLast(path) : path) };
});

const folder = useFolder();
const split = (items, nameOf, writer = writeLines, options = {}) =>
  writePartitioned(folder.path('out'), items, nameOf, writer, { tempDir: folder.path(), ...options });

/** All that is in the folder, hidden or not. */
const contents = () =>
  Object.fromEntries(
    readdirSync(folder.path('out'), { recursive: true, withFileTypes: true }).map((entry) => {
      const path = `${entry.parentPath}/${entry.name}`;
      return [path.slice(folder.path('out/').length), entry.isFile() ? readFileSync(path, 'utf8') : 'folder'];
    }),
  );

async function ownWriter(path, lines) {
  for await (const line of lines) await appendFile(path, `${line}\n`);
}

describe('writePartitioned', () => {
  test.each([1, 1e9])('gives each file one header and its rows in order, with a memory of %d', async (memory) => {
    const names = ['a/b.csv', 'c.csv', './a//b.csv', 'a/./b.csv', '-'];
    const rows = Flowable.range(0, 7).map((n) => ({ n }));
    await split(rows, ({ n }) => names[n % 5], writeCsv, { memory }).toPromise();
    expect(contents()).toEqual({ a: 'folder', 'a/b.csv': 'n\n0\n2\n3\n5\n', 'c.csv': 'n\n1\n6\n', '-': 'n\n4\n' });
  });

  test("runs a user's own writer once for each name, and no more than maxOpen at a time", async () => {
    const open = [0];
    async function writer(path, lines) {
      open.push(open.at(-1) + 1);
      await ownWriter(path, lines);
      open.push(open.at(-1) - 1);
    }
    await split([...'abcdeab'], String, writer, { maxOpen: 2 }).toPromise();
    expect(contents()).toEqual({ a: 'a\na\n', b: 'b\nb\n', c: 'c\n', d: 'd\n', e: 'e\n' });
    expect([open.length, Math.max(...open) <= 2]).toEqual([11, true]);
  });

  test.each([writeLines, ownWriter])(
    'changes nothing if the source or a writer fails, or it is aborted',
    async (writer) => {
      await split(['a', 'z'], String, writer).toPromise();
      const lines = Flowable.just('a1', 'b1', 'c1', 'a2');
      const initial = (line) => line[0];
      const failing = lines.concatWith(Flowable.error(new RangeError()));
      const controller = new AbortController();
      const at = (wanted, act) => (path, items) =>
        writer(
          path,
          items.doOnNext((line) => line === wanted && act()),
        );
      const attempts = [
        [() => split(failing, initial, writer).toPromise(), RangeError],
        [
          () =>
            split(
              lines,
              initial,
              at('c1', () => JSON.parse('')),
            ).toPromise(),
          SyntaxError,
        ],
        [
          () =>
            split(
              lines,
              initial,
              at('b1', () => controller.abort()),
            ).toPromise({ signal: controller.signal }),
          /abort/i,
        ],
      ];
      for (const [attempt, error] of attempts) {
        await expect(attempt()).rejects.toThrow(error);
        expect(contents()).toEqual({ a: 'a\n', z: 'z\n' });
      }
      await split(lines, initial, writer).toPromise();
      expect(contents()).toEqual({ a: 'a1\na2\n', b: 'b1\n', c: 'c1\n', z: 'z\n' });
    },
  );

  test('refuses a name that leaves the folder or is none, and takes it once it is made safe', async () => {
    const names = [
      '../x',
      'a/../../x',
      '..\\x',
      folder.path('x'),
      'C:x',
      '..',
      '',
      '.',
      'a/',
      'a\0',
      '\ud800',
      5,
      undefined,
    ];
    for (const name of names) {
      await expect(split(['fine'], () => name).toPromise()).rejects.toThrow(/the name for item 1.*safeFileName/);
    }
    await split(
      names.map((_, at) => String(at)),
      (at) => safeFileName(names[at]),
    ).toPromise();
    expect([Object.keys(contents()).length, folder.names()]).toEqual([names.length, ['out']]);
  });

  test('refuses a name that a link leads out of the folder', async () => {
    mkdirSync(folder.path('out'));
    symlinkSync('..', folder.path('out/up'));
    await expect(split(['up/x'], String).toPromise()).rejects.toThrow('leads out of the folder');
    expect(folder.names()).toEqual(['out']);
  });

  test('refuses names that differ in case only where the file system ignores it', async () => {
    await split(['oslo', 'Oslo'], String, ownWriter).toPromise();
    expect(contents()).toEqual({ oslo: 'oslo\n', Oslo: 'Oslo\n' });
    fileSystem.ignoresCase = true;
    const writing = split(['oslo', 'Oslo'], String, ownWriter, { maxOpen: 1 }).toPromise();
    await expect(writing.finally(() => (fileSystem.ignoresCase = false))).rejects.toThrow(
      'takes "oslo" and "Oslo" for one',
    );
  });

  test('says so if the folder cannot be made, without waiting for the source, or if the writer returns nothing', async () => {
    const inFile = `${folder.file('file', '')}/out`;
    await expect(writePartitioned(inFile, Flowable.never(), String, writeLines).toPromise()).rejects.toThrow(inFile);
    await expect(split(['a'], String, () => {}).toPromise()).rejects.toThrow('what the writer returns must be');
  });
});

test('safeFileName gives each key a name of its own that any file system takes', () => {
  const odd = [
    'a',
    'A',
    'é',
    'e\u0301',
    'con',
    'NUL',
    'com1',
    'a.',
    'a ',
    '-a',
    '1',
    1,
    '𝒜'.repeat(300),
    '𝒜'.repeat(301),
  ];
  const keys = [...new Set([...odd, ...fc.sample(anyKey, { seed: 7, numRuns: 200 })].map(interner()))];
  const names = keys.map((key) => safeFileName(key));
  expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(keys.length);
  const unsafe = /[^\p{L}\p{N}~_-]|^-|^$|^(con|nul|com1)$/iu;
  expect(names.filter((name) => unsafe.test(name) || Buffer.byteLength(name) > 200)).toEqual([]);
  // Users' files have these names, so they must never change.
  expect(['new_york-2', 'New York', [1, new Date(0)]].map((key) => safeFileName(key))).toEqual([
    'new_york-2',
    'New-York~7e6c194926fb1eac7bbd',
    '1-1970-01-01T00-00-00-000Z~5d42644626c7194384d1',
  ]);
});

test('writePartitioned takes writeParquet, and continues its files from part to part of a resumable job', async () => {
  const rows = Flowable.range(0, 5).map((n) => ({ n }));
  await split(rows, ({ n }) => `${n % 2}.parquet`, writeParquet).toPromise();
  expect(await all(readParquet(folder.path('out/1.parquet')).map(({ n }) => Number(n)))).toEqual([1, 3]);
  rmSync(folder.path('out'), { recursive: true });
  const work = (part, { output }) =>
    writePartitioned(output(folder.path('out')), part, ({ n }) => `${n % 2}.csv`, writeCsv);
  await resumable(rows, work, { checkpoint: folder.path('checkpoint'), maxSize: 2 }).toPromise();
  expect(contents()).toEqual({ '0.csv': 'n\n0\n2\n4\n', '1.csv': 'n\n1\n3\n' });
});

test('writePartitioned runs the stream that an async writer returns, and refuses a writer that starts none', async () => {
  const forgetful = async (path, items) => void writeLines(path, items);
  await expect(split(['a'], String, forgetful).toPromise()).rejects.toThrow(/"a" has ended without reading.*Return/);
  await split(['a', 'b'], String, async (path, items) => writeLines(path, items)).toPromise();
  expect(contents()).toEqual({ a: 'a\n', b: 'b\n' });
});

test("a writer's error names no operator that the user has not written", async () => {
  const error = await split([1], String)
    .toPromise()
    .catch((error) => error);
  expect(error.message.match(/(?<=stage \d+ \()\w+/g)).toEqual(['writePartitioned']);
  expect(error.message).toMatch(/^writeLines: /);
});
