import { Flowable, Single } from 'millrace';
import { describe, expect, it } from 'vitest';
import { noop, same } from '../operators/models.js';
import { boom, clock, throwing, useVirtualTime } from '../operators/support.js';
import { run, script } from '../support/files.js';

useVirtualTime();

/** The first reading. */
function look(stream, demand) {
  let first;
  const subscriber = stream.inspect((stages) => (first ??= stages), { every: 8 }).test(demand);
  clock.advanceTimeBy(8);
  subscriber.cancel();
  return first;
}

const hang = () => new Promise(noop);

describe('inspect', () => {
  it('reports each stage from the source down', () => {
    const stream = Flowable.range(0)
      .map(same)
      .map(same)
      .filter((n) => n > 1)
      .mapAsync(hang, { concurrency: 3 })
      .label('lookup')
      .buffer(2);
    const stage = (name, emitted, held, demand, waitingFor, label) => ({
      name,
      label,
      emitted,
      held,
      demand,
      waitingFor,
      bottleneck: Boolean(label),
    });
    expect(look(stream, 1)).toEqual([
      stage('range', 5, 0, 0, 'consumer'),
      stage('map', 5, 0, 0, 'consumer'),
      stage('map', 5, 0, 0, 'consumer'),
      stage('filter', 3, 0, 0, 'consumer'),
      stage('mapAsync', 0, 3, 2, 'work', 'lookup'),
      stage('buffer', 0, 0, 1, 'source'),
    ]);
  });

  it('sums inner streams under their operator', () => {
    const stages = look(Flowable.range(0, 3).flatMap(() => Flowable.range(0, 2).delay(99)));
    expect(stages).toMatchObject([
      { name: 'range', waitingFor: 'nothing' },
      { name: 'flatMap', held: 6, bottleneck: true },
    ]);
  });

  it('blames no stage for a slow consumer, and a slow source for itself', () => {
    expect(look(Flowable.range(0).map(same), 1).some(({ bottleneck }) => bottleneck)).toBe(false);
    expect(look(Flowable.interval(99).map(same)).map(({ bottleneck }) => bottleneck)).toEqual([true, false]);
  });

  it('sees every input, through retries, groups and shared streams', () => {
    const grouped = Flowable.range(0, 3).groupBy(same).flatMap(same);
    const stages = look(grouped.share().retry().zipWith(Flowable.interval(99).label('beat')));
    expect(stages.map(({ name }) => name)).toEqual([
      'range',
      'groupBy',
      'flatMap',
      'share',
      'retry',
      'interval',
      'zipWith',
    ]);
  });

  it('finds the callback that takes the time', () => {
    function slow(n) {
      for (const until = performance.now() + 2; performance.now() < until;);
      return n;
    }
    let last;
    Flowable.range(0, 30)
      .map(same)
      .map(slow)
      .map(same)
      .inspect((stages) => (last = stages))
      .test(Infinity);
    expect(last.map(({ bottleneck }) => bottleneck)).toEqual([false, false, true, false]);
  });

  it('changes no item and no request', () => {
    function trace(apply) {
      const requests = [];
      const subscriber = apply(
        Flowable.range(0, 2000)
          .doOnRequest((n) => requests.push(n))
          .filter((n) => n % 500 === 0),
      ).test(1);
      return [subscriber.requestMore(9).values, requests];
    }
    expect(trace((stream) => stream.inspect(noop))).toEqual(trace((stream) => stream.hide()));
  });
});

describe("the engine's errors", () => {
  const messageOf = (stream) => stream.test().errors[0].message;
  const nullAt = (at) => (n) => (n === at ? null : n);

  it.each([
    [Flowable.range(0).map(same).map(nullAt(0)).map(same), 'At stage 3 (map).'],
    [Flowable.range(0).map(same).map(same).map(nullAt(1e5)).map(same).count(), 'At stage 4 (map).'],
    [Flowable.range(0).map(nullAt(0)).label('price').map(same), 'At stage 2 (map "price").'],
    [
      Flowable.range(0)
        .hide()
        .flatMap((n) => Single.just(n).map(nullAt(0))),
      'At stage 2 (map), inside stage 3 (flatMap).',
    ],
    [Flowable.empty().map(same).firstOrError().label('head'), 'At stage 3 (firstOrError "head").'],
    [Flowable.from([null]).label('rows'), 'At stage 1 (from "rows").'],
    [
      Flowable.range(0)
        .indexed()
        .map2(() => null)
        .label('pair'),
      'At stage 3 (map2 "pair").',
    ],
  ])('name their stage: case %#', (stream, place) => {
    expect(messageOf(stream).slice(-place.length)).toBe(place);
  });

  it("leave a user's error as it is", () => {
    expect(Flowable.range(0).map(same).map(throwing(boom)).label('mine').test().errors[0]).toBe(boom);
    expect(boom.message).toBe('boom');
    expect(
      messageOf(
        Flowable.just(1)
          .map(throwing(new Error('timeout: mine')))
          .timeout(9),
      ),
    ).toBe('timeout: mine');
  });
});

it('a run that stalls says so once, when Node exits', async () => {
  const stalled = `Flowable.range(0).mapAsync(() => new Promise(() => {})).label('lookup').forEach(() => {})`;
  const { stderr, status } = await run(
    process.execPath,
    script(`await Flowable.just(1).delay(1).forEach(() => {}); await ${stalled}`),
  );
  expect(status).toBe(13);
  expect(stderr.match(/stage .*/g)).toEqual([
    'stage 1 (range) waits for demand; it has emitted 1',
    'stage 2 (mapAsync "lookup") waits for its own work; it has emitted 0 and holds 1',
    'stage 3 (forEach) waits for the stage above; it has emitted 0',
  ]);
  expect((await run(process.execPath, script(`${stalled}; process.exit(0)`))).stderr).toBe('');
});
