import { cpSync, readFileSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { Flowable } from 'millrace';
import { readCsv, readLines, resumable, writeCsv, writeJsonLines } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../support/files.js';
import { collect, crashAfter, snapshot, textOf, upTo } from './support.js';

const folder = useFolder();
const options = () => ({ checkpoint: folder.path('job'), maxSize: 2 });
const run = (source, work) => resumable(source, work, options()).toPromise();
const copy = (part, { output }) => writeJsonLines(output(folder.path('out')), part);

async function expectRefusal(source, message) {
  const before = snapshot(folder.path());
  await expect(run(source, () => expect.unreachable())).rejects.toThrow(message);
  expect(snapshot(folder.path())).toEqual(before);
}

describe('refusing', () => {
  const draft = () => folder.path(Object.keys(snapshot(folder.path())).find((name) => name.endsWith('-out')));
  const edit = (change) => writeFileSync(folder.path('job'), change(textOf(folder.path('job'))));

  test.each([
    [
      'a longer input',
      () => folder.file('in', 'a\nb\nc\nd\ne\nf\n'),
      /input has changed.*in, stamp.size was 10, and is 12/,
    ],
    ['an input of the same size', () => utimesSync(folder.file('in', 'a\nX\nc\nd\ne\n'), 1, 1), /input has changed/],
    ['a checkpoint cut short', () => edit((text) => text.slice(0, 90)), /checkpoint .*job: it is damaged/],
    ['an empty checkpoint', () => edit(() => ''), /damaged/],
    ['a checkpoint of null', () => edit(() => 'null'), /damaged/],
    ['a changed digit', () => edit((text) => text.replace('"items":2', '"items":3')), /damaged/],
    [
      'a newer version',
      () => edit((text) => text.replace('"version":1', '"version":2')),
      /version 2, from a newer millrace/,
    ],
    ['a missing output', () => rmSync(draft()), /out: .* is missing/],
    ['a shortened output', () => truncateSync(draft(), 7), /shortened from 8 bytes to 7/],
  ])('%s changes nothing, and deleting the checkpoint starts over', async (_, spoil, message) => {
    const source = readLines(folder.file('in', 'a\nb\nc\nd\ne\n'));
    await crashAfter(2, source, copy, options());
    spoil();
    await expectRefusal(source, message);
    rmSync(folder.path('job'));
    await run(source, copy);
    expect(textOf(folder.path('out'))).toBe((await all(source)).map((line) => `"${line}"\n`).join(''));
    expect(folder.names()).toEqual(['in', 'out']);
  });

  test('a source that is read again must give the same items', async () => {
    const items = (first) => [first, 1, 2, 3, 4];
    const usual = { at: new Date(0), tags: ['ab', 'c'], n: 1 };
    await crashAfter(2, items(usual), copy, options());
    for (const change of [{ at: new Date(1) }, { tags: ['a', 'bc'] }, { n: '1' }, { n: 1.5 }, { more: null }]) {
      await expectRefusal(items({ ...usual, ...change }), /input has changed.*first 2 items/);
    }
    await expectRefusal([usual], /input has changed.*ended before the 2 items/);
    await expectRefusal(
      Flowable.paginate(() => ({ items: [] })),
      /input has changed.*"paginate"/,
    );
    await run(items(structuredClone(usual)), copy);
  });

  test('a second job on the checkpoint leaves the first alone', async () => {
    let go;
    const first = run(upTo(3), (part, context) =>
      context.number === 1
        ? collect(part, context)
        : new Promise((done) => (go = done)).then(() => collect(part, context)),
    );
    await eventually(() => expect(go).toBeDefined());
    await expectRefusal(upTo(3), new RegExp(`another job is using it, in process ${process.pid}`));
    go();
    expect(await first).toEqual(upTo(3));
  });

  test('a lock from another machine holds while it is touched, and not when it is old', async () => {
    const lock = folder.file('job.lock-00000000-7-1-0123456789abcdef', '');
    const heartbeat = setInterval(() => utimesSync(lock, new Date(), new Date()), 20);
    await expectRefusal([1], /in process 7/).finally(() => clearInterval(heartbeat));
    utimesSync(lock, 1, 1);
    expect([await run([1], collect), folder.names()]).toEqual([[1], []]);
  });

  test('a job whose lock has been taken away commits nothing', async () => {
    const unlock = () => rmSync(folder.path(folder.names().find((name) => name.includes('lock'))));
    await expect(run([1], (part) => part.doOnNext(unlock).count())).rejects.toThrow(/its lock is gone/);
    expect(folder.names()).not.toContain('job');
  });
});

describe('the state', () => {
  test('comes back as it was', async () => {
    const state = {
      numbers: [NaN, -0, Infinity, 2n ** 70n, undefined, null, '\uD800'],
      collections: new Map([[new Date(5), new Set([{ $: 'Map', value: [] }])]]),
      bytes: [Buffer.from('a'), new Uint8Array([1])],
      dictionary: Object.assign(Object.create(null), { a: 1 }),
      ...JSON.parse('{ "__proto__": 1 }'),
    };
    await crashAfter(2, upTo(3), (part) => part.count().map(() => state), options());
    const restored = await run(upTo(3), (part) => part.ignoreElements());
    expect(restored).toStrictEqual(state);
    expect(Object.getPrototypeOf(restored.dictionary)).toBe(null);
  });

  const circle = { list: [] };
  circle.list.push(circle);
  test.each([
    [{ f() {} }, 'state.f is a function'],
    [[Symbol()], 'state[0] is a symbol'],
    [circle, 'state.list[0] is an object that contains itself'],
    [new (class Totals {})(), 'state is an instance of Totals'],
    [{ a: new (class Counts extends Map {})() }, 'state.a is an instance of Counts'],
    [Object.assign([], { total: 1 }), 'state is an instance of Array with fields of its own'],
  ])('is refused if it would not, and the last commit stands: %#', async (state, message) => {
    const work = (part, context) => collect(part, context).then((items) => (context.number === 2 ? state : items));
    await expect(run(upTo(5), work)).rejects.toThrow(`the state cannot be stored: ${message}.`);
    expect(await run(upTo(5), collect)).toEqual(upTo(5));
  });
});

test.each(['seeking', 'rereading'])('goes on from a saved checkpoint of version 1, by %s', async (kind) => {
  cpSync(new URL(`fixtures/${kind}`, import.meta.url), folder.path(), { recursive: true });
  utimesSync(folder.file('orders.csv', 'id;total\n1;10\n2;20\n3;30\n4;40\n5;50\n'), 1e9, 1e9);
  const [parts, before] = [[], process.cwd()];
  process.chdir(folder.path());
  const orders = kind === 'seeking' ? readCsv('orders.csv') : readCsv('orders.csv').map((order) => order);
  const totals = await run(orders, async (part, { state, output, number, firstIndex }) => {
    parts.push([number, firstIndex]);
    await writeCsv(
      output('out.csv'),
      part.doOnNext(({ id, total }) => state.set(id, BigInt(total))),
    ).toPromise();
  }).finally(() => process.chdir(before));
  expect([...totals.values()]).toEqual([10n, 20n, 30n, 40n, 50n]);
  expect([parts, folder.names()]).toEqual([
    [
      [2, 2],
      [3, 4],
    ],
    ['orders.csv', 'out.csv'],
  ]);
  expect(readFileSync(folder.path('out.csv'), 'utf8')).toBe('id,total\n1,10\n2,20\n3,30\n4,40\n5,50\n');
});
