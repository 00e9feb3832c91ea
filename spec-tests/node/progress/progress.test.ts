import { stripVTControlCharacters } from 'node:util';
import { BiFlowable, Completable, Flowable, Maybe, Single } from 'millrace';
import { glob, progress, readLines, writeLines } from 'millrace/node';
import { TestScheduler } from 'millrace/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Tracker } from '../../../src/node/progress/tracker.js';
import { all, eventually, run, script, useFolder } from '../../support/files.js';

const folder = useFolder();
beforeEach(() => void vi.stubEnv('TERM', 'xterm'));
afterEach(() => void vi.unstubAllEnvs());

function outputOf(traits = {}) {
  const writes = [];
  return { writes, write: (text) => writes.push(text), ...traits };
}

/** Four items a second, through a slow stage with that label. */
function job(output, label = 'lookup', scheduler = new TestScheduler()) {
  const slow = Flowable.range(0)
    .concatMap((n) => Single.just(n).delay(250, { scheduler }), { prefetch: 1 })
    .label(label);
  return { scheduler, subscriber: slow.compose(progress({ output, scheduler })).test(Infinity) };
}

const HOSTILE = '\x1b[2J\x9b1m\r\n\u2028\u202e名前';

it('keeps the type and the items of each kind of stream', async () => {
  const shown = progress({ output: outputOf() });
  expect(await all(Flowable.range(1, 2).compose(shown))).toEqual([1, 2]);
  expect(await BiFlowable.attach([1], 'a').compose(shown).toMap().toPromise()).toEqual(new Map([[1, 'a']]));
  expect(await Single.just(1).compose(shown).toPromise()).toBe(1);
  expect(shown(Maybe.empty())).toBeInstanceOf(Maybe);
  expect(Completable.complete().compose(shown)).toBeInstanceOf(Completable);
});

it('passes on demand and errors', () => {
  const error = new Error('boom');
  const shown = progress({ output: outputOf() });
  expect(Flowable.range(0).compose(shown).test(2).values).toEqual([0, 1]);
  expect(Flowable.error(error).compose(shown).test().errors).toEqual([error]);
});

it('refuses bad arguments at assembly', () => {
  expect(() => progress({ every: 0 })).toThrow(/^progress: .*every/);
  expect(() => progress({ output: 'log.txt' })).toThrow(/^progress: .*a writable stream/);
  expect(() => progress()([1])).toThrow(/^progress: .*a millrace stream/);
});

describe('when piped', () => {
  it('prints a plain line now and then, and one at the end', () => {
    const output = outputOf();
    const { scheduler, subscriber } = job(output, HOSTILE);
    scheduler.advanceTimeBy(25_000);
    subscriber.cancel();
    expect(output.writes.map((line) => line.match(/^\d+ rows in (\d+).0 s, 4(\.\d)? rows\/s, /)[1])).toEqual([
      '10',
      '20',
      '25',
    ]);
    expect(output.writes[0]).toContain('bottleneck: concatMap "·[2J·1m····名前"\n');
  });

  it('counts the bytes on disk of a set of gzipped files', async () => {
    const lines = Flowable.range(0, 1000).map(String);
    for (const name of 'abcd') await writeLines(folder.path(`${name}.gz`), lines).toPromise();
    const output = outputOf();
    let count = 0;
    const halted = (line) =>
      ++count === 1500 ? eventually(() => expect(output.writes.at(-1)).toContain('50% read')).then(() => line) : line;
    await readLines(glob(folder.path('*.gz')))
      .mapAsync(async (line) => halted(line))
      .ignoreElements()
      .compose(progress({ output, every: 50, unit: 'lines' }))
      .toPromise();
    expect(output.writes.at(-1)).toMatch(/^4,000 lines in .* 100% read/);
  });

  it('writes to standard error alone', async () => {
    const { stdout, stderr } = await run(
      'node',
      script('await Flowable.range(0, 3).compose(files.progress()).forEach(() => {})'),
    );
    expect([stdout, stderr]).toEqual(['', expect.stringMatching(/^3 rows in .*\n$/)]);
  });
});

it('tells the time left from what this run has read, as after a resume', () => {
  const tracker = new Tracker(0);
  const at = (time, done) => tracker.read(time, [], [{ done, total: 1000 }], false);
  expect(at(1000, 500)).toMatchObject({ share: 0.5, left: undefined });
  expect(at(2000, 600)).toMatchObject({ share: 0.6, left: 4000 });
  expect(tracker.read(3000, [], [{ done: 1, total: undefined }], false)).toMatchObject({
    share: undefined,
    left: undefined,
  });
});

it('shows no share for a file that was read in one go', () => {
  expect(new Tracker(0).read(250, [], [{ done: 90, total: 90 }], false).share).toBeUndefined();
});

describe('on a terminal', () => {
  async function drawn(traits, label) {
    const output = outputOf({ isTTY: true, ...traits });
    const { write } = output;
    const running = job(output, label);
    running.scheduler.advanceTimeBy(3000);
    await eventually(() => expect(output.writes).not.toEqual([]));
    return { output, write, ...running };
  }

  it.each([80, 30, 12, 2])('fits %i columns, with a label as text', async (columns) => {
    const { output, subscriber } = await drawn({ columns }, HOSTILE.repeat(9));
    const lines = stripVTControlCharacters(output.writes[0]).split('\n');
    subscriber.cancel();
    expect(lines).toHaveLength(4);
    for (const line of lines) expect(line.replace(/[名前]/g, '..').length).toBeLessThan(columns);
    expect(output.writes.join('')).not.toMatch(/\u202e|\x9b|\[2J\x9b|\r/);
    if (columns >= 30) expect(lines[2]).toMatch(/concatMap "·\[2J.* 1\d +◀/);
  });

  it("makes way for the program's output, and leaves the stream as it found it", async () => {
    const { output, write, scheduler, subscriber } = await drawn({ columns: 80 });
    output.write('half a ');
    scheduler.advanceTimeBy(1000);
    output.write('line\n');
    expect(output.writes.slice(1)).toEqual([expect.stringContaining('\x1b[2K'), 'half a ', 'line\n']);
    scheduler.advanceTimeBy(250);
    expect(output.writes.at(-1)).toContain('◀ bottleneck');
    subscriber.cancel();
    expect(output.writes.at(-1)).toMatch(/^\d+ rows in .*bottleneck: concatMap "lookup"\n$/);
    expect(output.write).toBe(write);
  });

  it('shows two jobs one above the other', async () => {
    const { output, scheduler, subscriber } = await drawn({ columns: 80 }, 'first');
    const other = job(output, 'second', scheduler).subscriber;
    output.write('\n');
    scheduler.advanceTimeBy(250);
    expect(output.writes.join('')).toMatch(/"first"[^]*"second"/);
    [subscriber, other].forEach((each) => each.cancel());
  });
});

describe('the bottleneck', () => {
  function slow(value) {
    for (const until = performance.now() + 0.5; performance.now() < until;);
    return value;
  }

  it('is known again in a stream that has been subscribed anew', () => {
    const scheduler = new TestScheduler();
    let last;
    Flowable.timer(1000, { scheduler })
      .repeat(3)
      .inspect((stages) => (last = stages), { scheduler, every: 800 })
      .takeUntil(Flowable.timer(2050, { scheduler }))
      .test(Infinity);
    scheduler.advanceTimeBy(2050);
    expect(last.find(({ bottleneck }) => bottleneck)?.name).toBe('timer');
  });

  it.each([
    ['distinct', (numbers) => numbers.distinct(slow).buffer(2)],
    ['distinct', (numbers) => numbers.distinct(slow).flatMap((n) => [n])],
    [
      'map',
      (numbers) =>
        numbers
          .groupBy(() => 1)
          .flatMap((group) => group)
          .map(slow),
    ],
  ])('is %s when that keeps the thread busy', (name, apply) => {
    let last;
    apply(Flowable.range(0, 200).hide())
      .inspect((stages) => (last = stages))
      .test(Infinity);
    expect(last.find(({ bottleneck }) => bottleneck)?.name).toBe(name);
  });
});
