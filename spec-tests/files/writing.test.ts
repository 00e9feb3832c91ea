import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Completable, Flowable, PublishProcessor } from 'millrace';
import { readCsv, readLines, writeBytes, writeCsv, writeJsonLines, writeLines } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../support/files.js';

const folder = useFolder();
const textOf = (path) => String(path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));
const fileWith = (name, text) => folder.file(name, name.endsWith('.gz') ? gzipSync(text) : text);
const many = Flowable.range(0, 50_000).map(String);

describe.each(['out', 'out.gz'])('writing %s', (name) => {
  test('each writer writes its format', async () => {
    for (const [write, items, text] of [
      [writeLines, ['a', 'é'], 'a\né\n'],
      [writeCsv, [{ a: 1, b: '=x' }], "a,b\n1,'=x\n"],
      [writeJsonLines, [{ a: 1 }, 2], '{"a":1}\n2\n'],
      [writeBytes, [Buffer.from('a'), 'é'], 'aé'],
      [writeBytes, ['a\uD83D', '', '\uDE00\uD83D', '\uDE01'], 'a😀😁'],
      [writeBytes, ['\uD83D', Buffer.from('a'), '\uD83D'], '\uFFFDa\uFFFD'],
      [writeLines, [], ''],
    ]) {
      await write(folder.path(name), items).toPromise();
      expect([textOf(folder.path(name)), folder.names()]).toEqual([text, [name]]);
    }
  });

  test.each([false, true])('an error or a cancel leaves the old file, with append: %s', async (append) => {
    const path = fileWith(name, 'old\n');
    const error = new Error('midway');
    await expect(writeLines(path, many.concatWith(Flowable.error(error)), { append }).toPromise()).rejects.toBe(error);
    expect([textOf(path), folder.names()]).toEqual(['old\n', [name]]);

    let state = 'running';
    const stalled = Flowable.never()
      .doOnSubscribe(() => (state = 'stalled'))
      .doOnCancel(() => (state = 'cancelled'));
    const writing = writeLines(path, many.concatWith(stalled), { append }).subscribe();
    await eventually(() => expect(state).toBe('stalled'));
    writing.dispose();
    await eventually(() => expect([state, folder.names(), folder.open()]).toEqual(['cancelled', [name], []]));
    expect(textOf(path)).toBe('old\n');
  });

  test('the source may read the file that is replaced or added to', async () => {
    const path = folder.path(name);
    await writeLines(path, many).toPromise();
    await writeLines(
      path,
      readLines(path).map((line) => `#${line}`),
    ).toPromise();
    await writeLines(path, readLines(path), { append: true }).toPromise();
    expect(textOf(path)).toBe(
      (await all(many))
        .map((line) => `#${line}\n`)
        .join('')
        .repeat(2),
    );
  });

  test('misses nothing that a hot source emits while the file is being opened', async () => {
    const events = new PublishProcessor();
    const written = writeLines(folder.path(name), events).toPromise();
    events.onNext('first');
    events.onComplete();
    await written;
    expect(textOf(folder.path(name))).toBe('first\n');
  });

  test('two writers get all of a shared source', async () => {
    const shared = readLines(fileWith('source', 'a\nb\n')).share();
    const [fresh, old] = [folder.path('fresh'), fileWith(name, 'old\n')];
    await Completable.merge([writeLines(fresh, shared), writeLines(old, shared, { append: true })]).toPromise();
    expect([textOf(fresh), textOf(old)]).toEqual(['a\nb\n', 'old\na\nb\n']);
  });

  test('closes its source if the file cannot be opened', async () => {
    const stream = Readable.from(['a']);
    await expect(writeBytes(folder.path(`no/${name}`), stream).toPromise()).rejects.toThrow(/no such file/);
    expect(stream.destroyed).toBe(true);
  });

  test('append continues a table in its order and style, and ends its last line first', async () => {
    const path = fileWith(name, 'b;a\n1;2');
    await writeCsv(path, [{ a: 4, b: 3 }], { append: true, bom: true }).toPromise();
    expect(textOf(path)).toBe('b;a\n1;2\n3;4\n');
    await expect(writeCsv(path, [{ c: 5 }], { append: true }).toPromise()).rejects.toThrow(
      /"c", which is not in the header/,
    );
    await expect(writeCsv(path, [], { append: true, columns: ['a'] }).toPromise()).rejects.toThrow(/differ in "b"/);
    await writeCsv(fileWith(name, 'a,b\r\n'), [{ a: 1, b: 2 }], { append: true }).toPromise();
    expect(textOf(path)).toBe('a,b\r\n1,2\r\n');
  });

  test.each([undefined, ['@at', ' n']])('append knows the names that it escaped, with columns %j', async (columns) => {
    const path = folder.path(name);
    for (const n of [1, 2]) await writeCsv(path, [{ '@at': n, ' n': n }], { append: true, columns }).toPromise();
    await writeCsv(path, readCsv(path), { append: true }).toPromise();
    expect(textOf(path)).toBe("'@at, n\n1,1\n2,2\n1,1\n2,2\n");
  });

  test('append keeps to CRLF when the last line has no break', async () => {
    await writeLines(fileWith(name, 'a\r\nb'), ['c'], { append: true }).toPromise();
    expect(textOf(folder.path(name))).toBe('a\r\nb\r\nc\r\n');
  });

  test.each(['', '\n', '\uFEFF'])('append writes a header to a file that holds only %j', async (text) => {
    await writeCsv(fileWith(name, text), [{ a: 1 }], { append: true }).toPromise();
    expect(await all(readCsv(folder.path(name)))).toEqual([{ a: '1' }]);
  });

  test('appenders take turns, and write one header', async () => {
    const path = folder.path(name);
    await Completable.merge([1, 2, 3].map((n) => writeCsv(path, [{ n }], { append: true }))).toPromise();
    expect(textOf(path).trim().split('\n').sort()).toEqual(['1', '2', '3', 'n']);
  });
});

test('append refuses a file that it would spoil', async () => {
  const append = (name, content) => writeLines(folder.file(name, content), ['x'], { append: true }).toPromise();
  await expect(append('a', Buffer.from('\uFEFFa\n', 'utf16le'))).rejects.toThrow(/UTF-16LE/);
  await expect(append('d', Buffer.from('name\nZoë\n', 'latin1'))).rejects.toThrow(/not UTF-8/);
  await expect(append('b.gz', 'plain')).rejects.toThrow(/not gzipped/);
  await expect(append('c.gz', gzipSync('a\n').subarray(0, -3))).rejects.toThrow(/cannot append.*stops short/);
});

test('keeps the mode, and writes through a link, even one that leads nowhere yet', async () => {
  const path = folder.file('real', 'old');
  chmodSync(path, 0o640);
  for (const target of ['real', 'new']) {
    const link = folder.path(`to-${target}`);
    symlinkSync(target, link);
    await writeLines(link, ['x']).toPromise();
    expect([lstatSync(link).isSymbolicLink(), textOf(folder.path(target))]).toEqual([true, 'x\n']);
  }
  expect(statSync(path).mode & 0o777).toBe(0o640);
});

test('writes into a named pipe, only as fast as it is read', async () => {
  const pipe = folder.path('pipe');
  execFileSync('mkfifo', [pipe]);
  let made = 0;
  const written = writeLines(
    pipe,
    Flowable.just('x'.repeat(99))
      .repeat(50_000)
      .doOnNext(() => made++),
  ).toPromise();
  let lead = 0;
  await readLines(pipe).forEach((_, index) => void (lead = Math.max(lead, made - index)));
  await written;
  expect([made, statSync(pipe).isFIFO()]).toEqual([50_000, true]);
  expect(lead).toBeLessThan(5000);
});

test('a folder and a missing folder get plain errors', async () => {
  await expect(writeLines(folder.path(), ['x']).toPromise()).rejects.toThrow(/it is a folder/);
  await expect(writeLines(folder.path('no/file'), ['x']).toPromise()).rejects.toThrow(
    /cannot write .*no such file or folder/,
  );
});

test('does not compress a download twice because of its name', async () => {
  const [path, download] = [folder.path('data.gz'), [gzipSync('a')]];
  await expect(writeBytes(path, download).toPromise()).rejects.toThrow(/gzip already.*gzip: false/);
  await writeBytes(path, download, { gzip: false }).toPromise();
  expect(textOf(path)).toBe('a');
});
