import { readFileSync } from 'node:fs';
import zlib, { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { readBytes, readLines, writeBytes } from 'millrace/node';
import { expect, test, vi } from 'vitest';
import { crc32 } from '../../../src/files/compression/crc32.js';
import { unpack } from '../../../src/files/compression/unpack.js';
import { toSource } from '../../../src/sources/input.js';
import { all, useFolder } from '../../support/files.js';
import { zipOf } from './zip.js';

const folder = useFolder();
const linesOf = (bytes, options?, name = 'data') => all(readLines(folder.file(name, bytes), options));
const outcomeOf = (bytes, name?) => linesOf(bytes, {}, name).catch((error) => error);

async function zstdOf(...chunks) {
  await writeBytes(folder.path('made.zst'), chunks).toPromise();
  return readFileSync(folder.path('made.zst'));
}

const LINES = Array.from({ length: 12 }, (_, n) => `line ${n * n}`);
const TEXT = LINES.join('\n');
const PACKERS = { gz: gzipSync, zst: zstdOf, zip: (text) => zipOf([['a.txt', text]]) };
const SKIPPABLE = Buffer.from('5a2a4d18020000000102', 'hex');

test('reads frames in a row, skippable ones and an empty one, however the bytes are cut', async () => {
  const frames = Buffer.concat([SKIPPABLE, await zstdOf('a\n'), await zstdOf(), SKIPPABLE, await zstdOf('b', '\n')]);
  expect(await linesOf(frames)).toEqual(['a', 'b']);
  for (const whole of [frames, gzipSync('a\nb\n'), zipOf([['a', 'a\nb\n']]), Buffer.from('a\nb\n')]) {
    const lent = Buffer.alloc(1);
    const bytes = toSource(
      'test',
      Flowable.from([...whole]).map((byte) => lent.fill(byte)),
    );
    const chunks = new Flowable(unpack('test', bytes, { path: '-', explain: (error) => error }));
    expect((await all(chunks.map(String))).join('')).toBe('a\nb\n');
  }
});

test('several zstd streams at once keep apart', async () => {
  const texts = ['a', 'b', 'c'].map((letter) => Array.from({ length: 40_000 }, (_, n) => letter + n).join());
  const copy = async (text, at) => {
    await writeBytes(folder.path(`${at}.zst`), text.match(/.{1,9999}/g)).toPromise();
    return String(Buffer.concat(await all(readBytes(folder.path(`${at}.zst`)))));
  };
  expect((await Promise.all(texts.map(copy))).map((text, at) => text === texts[at])).toEqual([true, true, true]);
});

test.each(Object.entries(PACKERS))('a .%s file that is cut anywhere says so', async (extension, pack) => {
  const whole = await pack(TEXT);
  for (let length = 0; length < whole.length; length++) {
    const outcome = await outcomeOf(whole.subarray(0, length), `cut.${extension}`);
    expect(outcome.message, `${length} bytes`).toMatch(/cut\.\w+: the \w+ data stops short/);
  }
});

test.each(Object.entries(PACKERS))(
  'a damaged byte in a .%s file never gives other text as a success',
  async (_, pack) => {
    const whole = await pack(TEXT);
    let refused = 0;
    for (let at = 4; at < whole.length; at++) {
      const outcome = await outcomeOf(whole.with(at, whole[at] ^ 0x11));
      if (outcome instanceof Error) refused++;
      else expect(outcome, `byte ${at}`).toEqual(LINES);
    }
    expect(refused).toBeGreaterThan(40);
  },
);

test('a wrong checksum, a stray tail and a lone first byte are errors', async () => {
  const frame = await zstdOf(TEXT);
  const wrong = frame.with(-1, frame.at(-1) ^ 1);
  for (const bytes of [wrong, Buffer.concat([wrong, frame]), Buffer.concat([frame, Buffer.from('tail')])])
    expect(await outcomeOf(bytes)).toMatchObject({ code: 'ERR_ARCHIVE_DAMAGED' });
  expect(await outcomeOf(Buffer.concat([frame, frame.subarray(0, 2)]))).toMatchObject({
    code: 'ERR_ARCHIVE_INCOMPLETE',
  });
  expect(await outcomeOf(Buffer.of(0x1f))).toMatchObject({ code: 'Z_BUF_ERROR' });
  const stored = zipOf([['a', 'text']], { method: 0 });
  expect(await outcomeOf(stored.with(stored.indexOf('text'), 110))).toMatchObject({ code: 'ERR_ARCHIVE_DAMAGED' });
});

test("takes a zip's only file, or the one that entry names", async () => {
  const clutter = [
    ['data/', ''],
    ['__MACOSX/data/._a.txt', 'x'],
    ['data/.DS_Store', 'x'],
  ];
  expect(await linesOf(zipOf([...clutter, ['../../a.txt', 'a']]))).toEqual(['a']);
  expect(folder.names()).toEqual(['data']);

  const several = zipOf([...clutter, ['data/a.txt', 'a'], ['é.txt'.normalize('NFD'), 'b'], ['c.gz', gzipSync('c')]]);
  await expect(linesOf(several)).rejects.toThrow(/holds 3 files. Set entry to one of "data\/a.txt", /);
  await expect(linesOf(several, { entry: 'a.txt' })).rejects.toThrow('has no member "a.txt"');
  for (const [entry, line] of [
    ['data/a.txt', 'a'],
    ['é.txt', 'b'],
    ['c.gz', 'c'],
  ])
    expect(await linesOf(several, { entry })).toEqual([line]);
  expect(Buffer.concat(await all(readBytes(folder.path('data'), { entry: 'c.gz' })))).toEqual(gzipSync('c'));

  await expect(linesOf(zipOf([]))).rejects.toThrow('holds no file');
  await expect(
    linesOf(
      zipOf([
        ['a', '1'],
        ['a', '2'],
      ]),
      { entry: 'a' },
    ),
  ).rejects.toThrow('2 members named "a"');
  await expect(linesOf('text', { entry: 'a' })).rejects.toThrow('it is not a zip archive');
  const frame = await zstdOf('z');
  expect(await linesOf(zipOf([['a', 'z']], { method: 93, pack: () => frame }))).toEqual(['z']);
  expect(await linesOf(gzipSync(several), { entry: 'c.gz' })).toEqual(['c']);
});

const latin1 = (text) => Buffer.from(text, 'latin1');

test.each([
  [
    'an Excel workbook (xlsx). Save it as CSV',
    zipOf([
      ['[Content_Types].xml', ''],
      ['xl/workbook.xml', ''],
    ]),
  ],
  ['Parquet file. Read it with readParquet', gzipSync(latin1('PAR1\x15\x04'))],
  ['bzip2 -d', latin1('BZh51AY&SY')],
  ['xz -d', latin1('\xfd7zXZ\x00\x00')],
  ['tar -xf', gzipSync('a.csv'.padEnd(257, '\0') + 'ustar\x0000')],
  ['is encrypted', zipOf([['a', 'text']], { flags: 1 })],
  ['Deflate64', zipOf([['a', 'text']], { method: 9 })],
  ['--long=31', Buffer.from('28b52ffd0090010000', 'hex')],
  ['needs a dictionary', Buffer.from('28b52ffd015807010000', 'hex')],
  ['more than 4 times', [1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), 'text')],
])('says: %s', async (advice, bytes) => {
  expect(await outcomeOf(bytes)).toMatchObject({
    code: 'ERR_UNSUPPORTED_FORMAT',
    message: expect.stringContaining(advice),
  });
});

test('text that only starts like a signature is text', async () => {
  for (const text of ['P', 'PK', '(', 'PAR1', 'PAR1,PAR2', 'BZh1', 'Rar!']) expect(await linesOf(text)).toEqual([text]);
});

test.each(Object.entries(PACKERS))('a .%s file is closed when its reader stops early', async (_, pack) => {
  const path = folder.file('long', await pack('line\n'.repeat(200_000)));
  expect(await all(readLines(path).take(1))).toEqual(['line']);
});

test('the CRC is the same on a Node that has none of its own', () => {
  const missing = vi.spyOn(zlib, 'crc32', 'get').mockReturnValue(undefined);
  const crc = crc32(Buffer.from('6789'), crc32(Buffer.from('12345')));
  missing.mockRestore();
  expect(crc).toBe(0xcbf43926);
});
