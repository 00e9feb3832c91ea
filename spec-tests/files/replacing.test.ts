import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Completable, Flowable } from 'millrace';
import { readLines, writeBytes, writeCsv, writeLines } from 'millrace/node';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { all, useFolder } from '../support/files.js';

const folder = useFolder();
const linesOf = (name) => all(readLines(folder.path(name)));

describe('a run that replaces its own file', () => {
  let warn;
  beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => {})));
  afterEach(() => warn.mockRestore());
  const regrouped = (options) =>
    Flowable.from([...'ababab'])
      .concatMapCompletable((key) => writeLines(folder.path(key), [key], options))
      .toPromise();

  test('is warned once, and the advice keeps every line', async () => {
    await regrouped({ append: true });
    expect([await linesOf('a'), warn.mock.calls]).toEqual([['a', 'a', 'a'], []]);
    await regrouped({});
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/replaced .*a, .*append: true.*writePartitioned.*rewrite: true/)],
    ]);
  });

  test('is warned if it had appended, under another spelling of the name', async () => {
    const writers = [writeLines(folder.path('a'), ['1'], { append: true }), writeLines(`${folder.path()}/./a`, ['2'])];
    await Completable.concat(writers).toPromise();
    expect(warn).toHaveBeenCalledOnce();
  });

  test('is not warned with rewrite, nor for the file of another run', async () => {
    await regrouped({ rewrite: true });
    await writeLines(folder.path('a'), ['again']).toPromise();
    expect(warn).not.toHaveBeenCalled();
  });
});

describe.each(['out', 'out.gz'])('%s is closed and tidied before the promise settles', (name) => {
  test.each([0, 20_000])('after an abort at line %i', async (at) => {
    const abort = new AbortController();
    const lines = Flowable.range(0).map((n) => (n === at && abort.abort(), 'a line'));
    await expect(writeLines(folder.path(name), lines).toPromise({ signal: abort.signal })).rejects.toThrow(/abort/);
    expect([folder.names(), folder.open()]).toEqual([[], []]);
  });

  test('after a failure beside it, while it is still opening', async () => {
    const both = Completable.merge([writeLines(folder.path(name), ['a']), Completable.error(new Error('beside'))]);
    await expect(both.toPromise()).rejects.toThrow('beside');
    // The request whose answer has settled the promise is listed until the next turn.
    await new Promise(setImmediate);
    expect([folder.names(), folder.open(), process.getActiveResourcesInfo().join()]).toEqual([
      [],
      [],
      expect.not.stringContaining('FSReq'),
    ]);
  });
});

test('a cancel waits neither for a pipe nor for a turn to append', async () => {
  const timesOut = (writer) => expect(writer.timeout(20).toPromise()).rejects.toMatchObject({ name: 'TimeoutError' });
  const [pipe, path] = [folder.path('pipe'), folder.path('out')];
  execFileSync('mkfifo', [pipe]);
  await timesOut(writeLines(pipe, ['nobody reads']));
  const idleReader = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
  await timesOut(writeBytes(pipe, [Buffer.alloc(1 << 22)]));
  closeSync(idleReader);
  expect(folder.open()).toEqual([]);

  const holder = writeLines(path, Flowable.never(), { append: true }).subscribe();
  await timesOut(writeLines(path, ['second'], { append: true }));
  holder.dispose();
  await writeLines(path, ['third'], { append: true }).toPromise();
  expect(await linesOf('out')).toEqual(['third']);
});

test.each([1, 512, 300_000])('appends to a gzip file that ends in %i zeros', async (zeros) => {
  const padded = Buffer.concat([gzipSync('a\n'), Buffer.alloc(zeros)]);
  const path = folder.file('out.gz', padded);
  await expect(writeLines(path, Flowable.error(new Error('no')), { append: true }).toPromise()).rejects.toThrow('no');
  expect(readFileSync(path).equals(padded)).toBe(true);
  await writeLines(path, ['b'], { append: true }).toPromise();
  expect([await linesOf('out.gz'), String(gunzipSync(readFileSync(path)))]).toEqual([['a', 'b'], 'a\nb\n']);
});

test.each([
  ['a.tsv', {}, 'a\tb'],
  ['a.TSV.gz', {}, 'a\tb'],
  ['a.tsv.zst', {}, 'a\tb'],
  ['a.psv', {}, 'a|b'],
  ['a.tsv', { delimiter: ';' }, 'a;b'],
  ['a.tsv.csv', {}, 'a,b'],
])('writeCsv to %s with %j writes %j, also when it appends', async (name, options, line) => {
  await writeCsv(folder.path(name), [{ a: 'a', b: 'b' }], options).toPromise();
  await writeCsv(folder.path(name), [{ b: 'b', a: 'a' }], { append: true }).toPromise();
  expect(await linesOf(name)).toEqual([line, line, line]);
});

test('zstd is written by name or by option, and bytes that are zstd already stay as they are', async () => {
  await writeLines(folder.path('packed'), ['a'], { compression: 'zstd' }).toPromise();
  const packed = readFileSync(folder.path('packed'));
  expect(packed.toString('hex', 0, 4)).toBe('28b52ffd');
  await writeBytes(folder.path('copy.zst'), [packed.subarray(0, 1), packed.subarray(1)]).toPromise();
  await writeBytes(folder.path('text.zst'), ['a\n']).toPromise();
  expect([readFileSync(folder.path('copy.zst')), readFileSync(folder.path('text.zst'))]).toEqual([packed, packed]);
  await expect(writeLines(folder.path('packed'), ['b'], { append: true }).toPromise()).rejects.toThrow(
    /Set compression: 'zstd'/,
  );
  expect(() => writeLines('a', [], { gzip: true, compression: 'zstd' })).toThrow(/disagree/);
});
