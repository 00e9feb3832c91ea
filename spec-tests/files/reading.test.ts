import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readBytes, readCsv, readJsonArray, readJsonLines, readLines } from 'millrace/node';
import { expect, test } from 'vitest';
import { all, eventually, run, script, useFolder } from '../support/files.js';

const folder = useFolder();
const numbers = (count) => Array.from({ length: count }, (_, n) => `${n}`);

test('each reader reads plain and gzipped files, by path and by URL, anew for each subscriber', async () => {
  for (const [read, text, records] of [
    [readLines, 'a\nb', ['a', 'b']],
    [readCsv, 'a;b\n1;2', [{ a: '1', b: '2' }]],
    [readJsonLines, '1\n{}', [1, {}]],
    [readJsonArray, '[1,{}]', [1, {}]],
  ]) {
    expect(await all(read(folder.file('plain', text)).repeat(2))).toEqual([...records, ...records]);
    expect(await all(read(pathToFileURL(folder.file('pack ed', gzipSync(text)))))).toEqual(records);
  }
  for (const text of ['', 'x']) expect(await all(readLines(folder.file('tiny', text)))).toEqual([...text]);
});

test('a file of many chunks comes whole, to a consumer that pauses', async () => {
  const lines = numbers(150_000).map((n) => `é${n}`);
  const text = lines.join('\r\n');
  for (const content of [
    text,
    Buffer.concat([gzipSync(text.slice(0, 999)), gzipSync(text.slice(999), { level: 0 })]),
  ]) {
    const batches = readLines(folder.file('many', content)).buffer(5000);
    const slowly = batches.mapAsync((batch) => new Promise((done) => setImmediate(done, batch)));
    expect((await all(slowly)).flat().join()).toBe(lines.join());
  }
});

test('readBytes gives chunks to keep, and unpacks by the name', async () => {
  const bytes = Buffer.from(numbers(150_000).join());
  const read = async (...args) => Buffer.concat(await all(readBytes(...args)));
  const packed = gzipSync(bytes);
  expect((await read(folder.file('a', bytes))).equals(bytes)).toBe(true);
  expect((await read(folder.file('a.gz', packed))).equals(bytes)).toBe(true);
  expect((await read(folder.path('a.gz'), { gzip: false })).equals(packed)).toBe(true);
  expect((await read(folder.file('a.tgz', packed))).equals(packed)).toBe(true);
});

test('reads no further than demand', async () => {
  const file = folder.file('log', 'a\n');
  const lines = readLines(file).test(1);
  await eventually(() => expect(lines.values).toEqual(['a']));
  folder.file('log', 'a\nwritten later\n');
  lines.requestMore(9);
  await eventually(() => lines.assertComplete());
  expect(lines.values).toEqual(['a', 'written later']);
});

test('an error names the file and the line, after the records above it, and only for one who gets that far', async () => {
  const file = folder.file('bad.csv', `a,b\n${'1,2\n'.repeat(998)}3\n4,5\n`);
  let count = 0;
  const failure = { file, line: 1000, message: expect.stringContaining(`readCsv: ${file}, line 1000: `) };
  await expect(readCsv(file).forEach(() => count++)).rejects.toMatchObject(failure);
  expect(count).toBe(998);
  for (const wanted of [5, 998]) expect(await all(readCsv(file).take(wanted))).toHaveLength(wanted);
});

test('a missing file, a folder and a wrong argument get plain errors', async () => {
  const missing = folder.path('none.csv');
  const message = `readCsv: cannot read ${missing}: there is no such file or folder.`;
  await expect(all(readCsv(missing))).rejects.toMatchObject({ code: 'ENOENT', message });
  await expect(all(readLines(folder.path()))).rejects.toThrow(/it is a folder/);
  expect(() => readLines(undefined)).toThrow(/readLines: the path must be/);
  expect(() => readCsv(missing, { separator: ';' })).toThrow(/no option "separator"/);
});

test('a truncated gzip gives its whole lines, and then a plain error', async () => {
  const lines = numbers(50_000);
  const file = folder.file('cut.gz', gzipSync(lines.join('\n')).subarray(0, -100));
  const seen = [];
  await expect(readLines(file).forEach((line) => seen.push(line))).rejects.toThrow(/cut.gz: the gzip data stops short/);
  expect(seen.length).toBeGreaterThan(49_900);
  expect(seen).toEqual(lines.slice(0, seen.length));
  expect(await all(readLines(file).take(2))).toEqual(['0', '1']);
});

test('a line of 300 MB inside a small gzip is refused, in a small heap', async () => {
  const file = folder.file('bomb.gz', Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(1e6, 'x')))));
  const body =
    'await files.readLines(process.env.FILE).count().toPromise().catch((error) => console.log(error.message))';
  const { stdout } = await run('node', ['--max-old-space-size=64', ...script(body)], { env: { FILE: file } });
  expect(stdout).toMatch(/line 1: the record is longer than 16,777,216 characters/);
});

test('reads gzipped standard input, where code generation is forbidden', async () => {
  const body = "console.log(await files.readCsv('-').reduce((sum, row) => sum + Number(row.b), 0).toPromise())";
  const input = gzipSync(`a,b\n${'x,2\n'.repeat(5000)}`);
  const result = await run('node', ['--disallow-code-generation-from-strings', ...script(body)], { input });
  expect(result).toEqual({ stdout: '10000\n', stderr: '', status: 0 });
});

test('no descriptor stays open after 10,000 reads cancelled at random points', async () => {
  const text = `n\n${numbers(99).join('\n')}`;
  const paths = [folder.file('a', text), folder.file('b', gzipSync(text)), folder.file('c', text.repeat(2000))];
  const plan = fc.tuple(
    fc.constantFrom(readBytes, readLines, readCsv),
    fc.constantFrom(...paths),
    fc.nat(5),
    fc.nat(120),
  );
  const descriptors = () => readdirSync('/dev/fd').length;
  await all(readLines(paths[0]));
  const before = descriptors();
  // Node closes a forgotten handle when it collects it, and says so in a warning.
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  process.on('warning', warn);
  const plans = fc.sample(plan, { seed: 7, numRuns: 10_000 });
  const work = async () => {
    for (let next; (next = plans.pop());) {
      const [read, path, turns, items] = next;
      const subscriber = read(path)
        .take(items + 1)
        .test();
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      subscriber.cancel();
    }
  };
  await Promise.all(Array.from({ length: 20 }, work));
  await eventually(() => expect(descriptors()).toBeLessThanOrEqual(before));
  process.off('warning', warn);
  expect(warnings).toEqual([]);
});

test.each([
  [10, 2],
  [10, 30_000],
  [600_000, 2],
  [600_000, 30_000],
])('%i zeros may end a gzip of %i lines, but what follows them is not dropped unseen', async (zeros, count) => {
  const lines = numbers(count);
  const padded = Buffer.concat([gzipSync('a\n'), gzipSync(`${lines.join('\n')}\n`), Buffer.alloc(zeros)]);
  expect(await all(readLines(folder.file('padded', padded)))).toEqual(['a', ...lines]);
  const holed = readLines(folder.file('holed', Buffer.concat([padded, gzipSync('c\n')])));
  expect(await all(holed.onErrorReturn((error) => error.code))).toEqual(['a', ...lines, 'Z_DATA_ERROR']);
});

test('a web address in place of a path gets a pointer to fetchBytes', () => {
  expect(() => readCsv('https://example.com/orders.csv')).toThrow(/readCsv: .*fetchBytes/);
});
