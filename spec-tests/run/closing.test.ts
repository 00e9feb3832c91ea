import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Flowable, Hooks, TimeoutError } from 'millrace';
import { toNodeReadable } from 'millrace/node';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { noop } from '../operators/models.js';
import { bang, boom, flush, throwing } from '../operators/support.js';

let log, hooked;
beforeEach(() => {
  [log, hooked] = [[], []];
  Hooks.setErrorHandler(({ cause }) => hooked.push(cause));
});
afterEach(() => {
  vi.useRealTimers();
  Hooks.reset();
  expect(hooked).toEqual([]);
});

const release = (name) => sleep(2).then(() => void log.push(name));
const holding = (name, stream) =>
  Flowable.using(
    () => log.push(`open ${name}`),
    () => stream,
    () => release(`close ${name}`),
  );

const SOURCES = {
  using: () =>
    Flowable.using(
      noop,
      () => Flowable.range(0),
      () => release('released'),
    ),
  generate: () =>
    Flowable.generate(
      () => 0,
      async (n, out) => (out.onNext(n), n + 1),
      () => release('released'),
    ),
  create: () => Flowable.create((out) => ([0, 1, 2].forEach(out.onNext), () => release('released'))),
  'a generator': () =>
    Flowable.from(
      (async function* () {
        try {
          for (;;) yield await flush();
        } finally {
          await release('released');
        }
      })(),
    ),
  'a web stream': () =>
    Flowable.from(new ReadableStream({ pull: (out) => out.enqueue(0), cancel: () => release('released') })),
  'a Node stream': () =>
    Flowable.from(
      new Readable({
        objectMode: true,
        read() {
          this.push(0);
        },
        destroy: (error, done) => release('released').then(() => done(error)),
      }),
    ),
  'a shared stream': () => SOURCES.using().share(),
};

const ENDINGS = {
  take: (stream) => stream.take(2).toList().toPromise(),
  async break(stream) {
    for await (const item of stream) if (item !== 'never') break;
  },
  abort(stream) {
    const controller = new AbortController();
    return stream
      .forEach(() => controller.abort(boom), { signal: controller.signal })
      .catch((error) => expect(error).toBe(boom));
  },
  throw: (stream) => stream.forEach(throwing(boom)).catch((error) => expect(error).toBe(boom)),
  'a rejection further down': (stream) =>
    stream
      .mapAsync(() => Promise.reject(boom), { concurrency: 2 })
      .forEach(noop)
      .catch(noop),
  async 'a destroyed Node stream'(stream) {
    const readable = toNodeReadable(stream.map(String));
    await once(readable, 'readable');
    await once(readable.destroy(), 'close');
  },
  async 'a cancelled web stream'(stream) {
    const reader = stream.toReadableStream().getReader();
    await reader.read();
    await reader.cancel();
  },
};

describe.each(Object.keys(SOURCES))('%s', (source) => {
  it.each(Object.keys(ENDINGS))('is released before the promise settles, after %s', async (ending) => {
    await ENDINGS[ending](SOURCES[source]());
    expect(log).toEqual(['released']);
  });
});

describe('releases', () => {
  it('run inside out', async () => {
    await holding('connection', holding('cursor', Flowable.range(0)))
      .firstOrError()
      .toPromise();
    expect(log).toEqual(['open connection', 'open cursor', 'close cursor', 'close connection']);
  });

  it.each([
    ['retry', (stream) => stream.map(throwing(boom)).retry(1).onErrorComplete()],
    ['repeat', (stream) => stream.take(1).repeat(2)],
    ['concat', (stream) => Flowable.concat([stream.take(1), stream.take(1)])],
    ['flatMap', (stream) => Flowable.range(0, 2).flatMap(() => stream.take(1), { concurrency: 1 })],
  ])('end before %s goes on', async (_, twice) => {
    await twice(holding('it', Flowable.range(0))).forEach(noop);
    expect(log).toEqual(['open it', 'close it', 'open it', 'close it']);
  });

  it('that fail are errors of the run, beside any other', async () => {
    const stream = Flowable.using(
      noop,
      () => Flowable.range(0),
      () => Promise.reject(bang),
    );
    await expect(ENDINGS.take(stream)).rejects.toBe(bang);
    await expect(ENDINGS.break(stream)).rejects.toBe(bang);
    await expect(stream.forEach(throwing(boom))).rejects.toMatchObject({ errors: [boom, bang] });
    await expect(
      Flowable.just(0, 1)
        .switchMap((n) => (n ? Flowable.never() : stream.take(9).concatWith(Flowable.never())))
        .forEach(noop),
    ).rejects.toBe(bang);
  });

  it('that fail with an AbortError are errors too, unless they only answer a cancel', async () => {
    const aborted = new DOMException('The commit was aborted.', 'AbortError');
    const using = (stream) =>
      Flowable.using(
        noop,
        () => stream,
        () => Promise.reject(aborted),
      );
    await expect(using(Flowable.just(1)).forEach(noop)).rejects.toBe(aborted);
    expect(await ENDINGS.take(using(Flowable.range(0)))).toEqual([0, 1]);
  });

  it('do not wait for the twin of a teed stream', async () => {
    vi.useFakeTimers();
    expect(await ENDINGS.take(Flowable.from(new ReadableStream({ pull: (out) => out.enqueue(0) }).tee()[0]))).toEqual([
      0, 0,
    ]);
  });

  it('that fail after a dispose go to the hook', async () => {
    Flowable.using(noop, Flowable.never, () => Promise.reject(bang))
      .subscribe()
      .dispose();
    await flush();
    expect(hooked.splice(0)).toEqual([bang]);
  });

  it('of a resource that comes after the end are awaited too', async () => {
    const controller = new AbortController();
    const done = Flowable.using(flush, Flowable.never, () => release('released')).forEach(noop, {
      signal: controller.signal,
    });
    controller.abort();
    await done.catch(noop);
    expect(log).toEqual(['released']);
  });

  it('are reported and left after 10 s', async () => {
    vi.useFakeTimers();
    const result = ENDINGS.take(
      Flowable.using(
        noop,
        () => Flowable.range(0),
        () => new Promise(noop),
      ),
    );
    await vi.advanceTimersByTimeAsync(9999);
    expect(hooked).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    expect(await result).toEqual([0, 1]);
    expect(hooked.splice(0)).toMatchObject([{ message: expect.stringContaining('using: a release has taken 10 s') }]);
  });

  it('do not keep a stuck generator from timing out', async () => {
    vi.useFakeTimers();
    const stuck = (async function* () {
      yield await new Promise(noop);
    })();
    const failure = Flowable.from(stuck)
      .timeout(50)
      .forEach(noop)
      .catch((error) => error);
    await vi.advanceTimersByTimeAsync(50);
    expect(await failure).toBeInstanceOf(TimeoutError);
  });
});

describe('mapAsync', () => {
  it('hands doOnDiscard the results that come after a cancel, before the end', async () => {
    const open = new Set();
    const openFile = async (n) => (await flush(), open.add(n), n);
    const first = Flowable.range(1, 50).mapAsync(openFile, { concurrency: 8 }).take(1);
    await first.doOnDiscard((n) => sleep(1).then(() => open.delete(n))).forEach(noop);
    expect([...open]).toEqual([1]);
  });

  it('aborts the later calls as soon as one fails', async () => {
    const signals = [];
    const call = (n, { signal }) => (signals.push(signal), n === 1 ? Promise.reject(boom) : new Promise(noop));
    const subscriber = Flowable.range(0, 4).mapAsync(call, { concurrency: 4 }).test();
    await flush();
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true, true]);
    subscriber.cancel();
    expect(hooked.splice(0)).toEqual([boom]);
  });
});

it('one error that ends 200 groups is reported once', async () => {
  const groups = Flowable.range(0, 200)
    .concatWith(Flowable.error(boom).delay(1))
    .groupBy((n) => n);
  await expect(groups.flatMap((group) => group.count().toPromise()).forEach(noop)).rejects.toBe(boom);
  await flush();
});

it.each([
  ['buffer', (s) => s.buffer(9)],
  ['toList', (s) => s.toList()],
  ['takeLast', (s) => s.takeLast(9)],
  ['distinct', (s) => s.distinct()],
  ['delay', (s) => s.delay(1e6)],
  ['zipWith', (s) => s.zipWith(Flowable.never())],
  ['scan', (s) => s.scan((_, item) => item)],
  ['replay', (s) => s.replay((shared) => shared)],
])('a disposed handle keeps no item of %s alive', async (_, apply) => {
  let reference;
  const make = (item = {}) => ((reference = new WeakRef(item)), item);
  const handle = apply(Flowable.just(undefined).map(make).concatWith(Flowable.never())).subscribe();
  handle.dispose();
  await flush();
  gc();
  expect([handle.disposed, reference.deref()]).toEqual([true, undefined]);
});
