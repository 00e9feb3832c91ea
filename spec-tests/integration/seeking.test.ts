import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { glob, readBytes, readCsv, readJsonArray, readJsonLines, readLines } from 'millrace/node';
import { expect, test } from 'vitest';
import { SOURCE } from '../../src/kit/source.js';
import { all, eventually, useFolder } from '../support/files.js';
import { evenSchema } from '../support/schemas.js';

const folder = useFolder();
const seekerOf = (reader) => reader[SOURCE].seeker;
const stored = (place) => JSON.parse(JSON.stringify(place));

/** Each item from `place` on, and the place after it. */
function readFrom(reader, place) {
  const { items, placeAfter } = seekerOf(reader).open(place);
  return all(Flowable.from(items).map((item) => ({ item, place: stored(placeAfter(item)) })));
}

const shown = (entries) => JSON.stringify(entries.map(({ item }) => item));

/** Goes on from some places, each of which was itself reached by going on. */
async function expectResumable(reader, steps) {
  const whole = await readFrom(reader);
  let [rest, done] = [whole, 0];
  for (const step of steps) {
    rest = await readFrom(reader, rest[step - 1].place);
    expect(shown(rest)).toBe(shown(whole.slice((done += step))));
  }
  expect(await readFrom(reader, whole.at(-1).place)).toEqual([]);
  return whole;
}

const COUNT = 600;
const rows = (row, lineBreak) => Array.from({ length: COUNT }, (_, n) => row(n)).join(lineBreak);
const FORMATS = [
  ['lines', readLines, (word) => rows((n) => (n % 9 ? `${word} number ${n}` : ''), '\r\n')],
  ['lines that end in CR', readLines, (word) => rows((n) => `${word} number ${n}, ${word}`, '\r')],
  ['JSON Lines', readJsonLines, (word) => rows((n) => `[{"${word}":${n},"of":"many"}]`, '\n\n')],
  ['a JSON array', readJsonArray, (word) => `[${rows((n) => (n % 5 ? `{"${word}":\r\n${n},"of":"many"}` : n), ',')}]`],
  [
    'CSV',
    readCsv,
    (word) =>
      `A title\r\n\r\nword;n\r\n${rows((n) => (n % 5 ? `${word} number;${n}` : `"${word}\r\n;";${n}`), '\r\n')}`,
  ],
];
/** Shift JIS for 表, whose second byte is that of a backslash. */
const shiftJis = (text) => Buffer.from(text.replaceAll('表', '\x95\x5c'), 'latin1');
const ENCODINGS = [
  ['UTF-8', 'é€😀', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', 'é\uFEFF', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE', 'é😀\u0A0A', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', 'é😀\u0A0A', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['Windows-1252', 'éÿþ', (text) => Buffer.from(text, 'latin1'), 'windows-1252'],
  ['Shift JIS', '表表', shiftJis, 'shift_jis'],
  ['gzip', 'é€😀', gzipSync],
];

test.each(FORMATS.flatMap(([format, ...rest]) => ENCODINGS.map(([name, ...more]) => [format, name, ...rest, ...more])))(
  '%s in %s can be read on from any record, with the same lines',
  async (_, __, read, textOf, word, encode, encoding) => {
    const reader = read(folder.file('a', encode(textOf(word))), { encoding, positions: true });
    expect(await expectResumable(reader, [1, 333, 264])).toHaveLength(COUNT);
  },
);

test.each([
  ['lines', readLines, (n) => `line ${n} é\n`],
  ['CSV', readCsv, (n) => (n === 0 ? 'word,n\n' : `wörd,${n}\n`)],
])('%s are entered near the place, and nothing above it is read', async (_, read, line) => {
  const path = folder.file('a', Array.from({ length: 20_000 }, (_, n) => line(n)).join(''));
  const whole = await readFrom(read(path));
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0xff, 0, bytes.length - 70_000));
  expect(shown(await readFrom(read(path), whole.at(-3).place))).toBe(shown(whole.slice(-2)));
});

test('a place between the CR and the LF of a line break counts one line', async () => {
  const reader = readLines(folder.file('a', `${'x'.repeat(4095)}\r\nb\r\nc`), { positions: true });
  expect(await expectResumable(reader, [1, 1])).toHaveLength(3);
});

test('a set of files opens none that is done, and remembers the first one’s columns', async () => {
  const paths = ['a,b\nx,1\n', 'a;b\nx;2\nx;3\n', '', 'b,a\n4,x\n'].map((text, at) => folder.file(`${at}`, text));
  const reader = readCsv(glob(folder.path('*')));
  const whole = await expectResumable(reader, [1, 1, 1]);
  writeFileSync(paths[0], Buffer.of(0xff));
  writeFileSync(paths[3], 'b,c\n4,x\n');
  await expect(readFrom(reader, whole[1].place)).rejects.toThrow(`differ from those of ${paths[0]}`);
});

test('bytes go on from their place, packed or not', async () => {
  const bytes = Buffer.from(Array.from({ length: 100_000 }, (_, n) => n).join());
  const reader = readBytes([folder.file('a', bytes), folder.file('b.gz', gzipSync(bytes, { level: 0 }))]);
  const whole = await readFrom(reader);
  const joined = (entries) => Buffer.concat(entries.map(({ item }) => item));
  for (const at of [0, whole.length - 2]) {
    expect(joined(await readFrom(reader, whole[at].place)).equals(joined(whole.slice(at + 1)))).toBe(true);
  }
});

test('a place divides the rejects too', async () => {
  const reader = readJsonLines(folder.file('a', '0\nx\n1\n2\ny'), { schema: evenSchema(), rejects: (bad) => bad });
  expect(await expectResumable(reader, [2, 1, 1])).toHaveLength(5);
});

test('a record whose verdict is pending is not counted as read', async () => {
  const verdicts = [];
  const schema = evenSchema((verdict) => new Promise((done) => verdicts.push(() => done(verdict))));
  const path = folder.file('a', '0\n2\n4');
  const { items, placeAfter } = seekerOf(readJsonLines(path, { schema })).open(undefined);
  const subscriber = Flowable.from(items).test();
  await eventually(() => verdicts[0]());
  await eventually(() => expect(verdicts).toHaveLength(2));
  expect(shown(await readFrom(readJsonLines(path), stored(placeAfter())))).toBe('[2,4]');
  subscriber.cancel();
});

test('the fingerprint changes with the files, and with the options that shape records', async () => {
  const path = folder.file('a', 'x');
  utimesSync(path, 1, 1);
  const fingerprint = (options) =>
    seekerOf(readLines(glob(folder.path('*')), options))
      .fingerprint()
      .then(JSON.stringify);
  const seen = [
    await fingerprint(),
    await fingerprint({ maxRecordLength: 9 }),
    await fingerprint({ encoding: 'latin1' }),
  ];
  folder.file('a', 'y');
  seen.push(await fingerprint());
  folder.file('b', '');
  seen.push(await fingerprint());
  expect(seen.map((each) => seen.indexOf(each))).toEqual([0, 0, 2, 3, 4]);
});

test('standard input, a device and a stream of paths have no places', async () => {
  const path = folder.file('a', 'x');
  const inputs = ['-', '/dev/null', Flowable.just(path), [path]];
  expect(await Promise.all(inputs.map((input) => seekerOf(readLines(input)).canSeek()))).toEqual([
    false,
    false,
    false,
    true,
  ]);
});
