import { spawnSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { Completable, Flowable, Hooks, Maybe, Single } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';

afterEach(() => Hooks.reset());

const boom = new Error('boom');
const turn = () => new Promise(setImmediate);
const thenFail = (...items) => Flowable.from(items).concatWith(Flowable.error(boom));

describe('subscribe with callbacks', () => {
  test('asks for everything, and its Disposable cancels', () => {
    const source = new TestPublisher();
    const seen = [];
    const handle = Flowable.from(source).subscribe((n) => seen.push(n));
    source.next(1, 2);
    expect([source.requests, seen, handle.disposed]).toEqual([[Infinity], [1, 2], false]);
    handle[Symbol.dispose]();
    expect([source.cancellations, handle.disposed]).toEqual([1, true]);
  });

  test('is disposed once the stream has ended', () => {
    expect(Flowable.just(1).subscribe().disposed).toBe(true);
  });

  test('hands what onNext throws to onError, once, after cancelling', () => {
    const log = [];
    Flowable.range(1)
      .doOnCancel(() => log.push('cancel'))
      .subscribe({ onNext: () => JSON.parse(''), onError: (error) => log.push(error.name) });
    expect(log).toEqual(['cancel', 'SyntaxError']);
  });

  test('raises an error as uncaught when there is no onError', () => {
    const program = `import { Flowable } from 'millrace';
      Flowable.error(new Error('unheard')).subscribe(() => {});
      console.log('returned');`;
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      encoding: 'utf8',
    });
    expect([status, stdout]).toEqual([1, 'returned\n']);
    expect(stderr).toContain('unheard');
  });

  test("refuses other libraries' spellings, which would never be called", () => {
    expect(() => Flowable.just(1).subscribe({ next() {} })).toThrow('rename next to onNext');
    expect(() => Single.just(1).subscribe({ onSuccess() {} })).toThrow('rename onSuccess to onNext');
    expect(() => Flowable.just(1).subscribe(console.log, console.error)).toThrow(/subscribe: the options/);
  });
});

describe('forEach', () => {
  test('waits for an async callback, one item at a time', async () => {
    const log = [];
    await Flowable.range(1, 3)
      .doOnNext((n) => log.push(`read ${n}`))
      .forEach(async (n, index) => (await turn(), log.push(`done ${n} at ${index}`)));
    expect(log).toEqual(['read 1', 'done 1 at 0', 'read 2', 'done 2 at 1', 'read 3', 'done 3 at 2']);
  });

  test('stays in order and within 128 items when the callback only sometimes waits', async () => {
    let read = 0;
    let lead = 0;
    const seen = [];
    await Flowable.range(0, 5000)
      .doOnNext(() => read++)
      .forEach((n) => {
        lead = Math.max(lead, read - seen.push(n));
        if (n % 700 === 0) return turn();
      });
    expect(seen).toEqual(Array.from({ length: 5000 }, (_, n) => n));
    expect(lead).toBeLessThan(128);
  });

  test('finishes the item in hand before it rejects', async () => {
    const seen = [];
    await expect(thenFail(1, 2).forEach(async (n) => (await turn(), seen.push(n)))).rejects.toBe(boom);
    expect(seen).toEqual([1, 2]);
  });

  test('cancels and rejects when the callback rejects', async () => {
    const onCancel = vi.fn();
    await expect(
      Flowable.range(1)
        .doOnCancel(onCancel)
        .forEach(() => Promise.reject(boom)),
    ).rejects.toBe(boom);
    expect(onCancel).toHaveBeenCalledOnce();
  });
});

describe('for await', () => {
  test('reads one item for each turn, and leaving the loop cancels', async () => {
    const log = [];
    const stream = Flowable.range(1)
      .doOnNext((n) => log.push(`read ${n}`))
      .doOnCancel(() => log.push('cancel'));
    for await (const n of stream) if (log.push(n) === 4) break;
    expect(log).toEqual(['read 1', 1, 'read 2', 2, 'cancel']);
  });

  test('gives the items before the error, and is done after it', async () => {
    const iterator = thenFail(1, undefined).toAsyncIterable();
    expect(await iterator.next()).toEqual({ done: false, value: 1 });
    expect(await iterator.next()).toEqual({ done: false, value: undefined });
    await expect(iterator.next()).rejects.toBe(boom);
    expect(await iterator.next()).toEqual({ done: true, value: undefined });
  });

  test('answers overlapping calls of next in order', async () => {
    const source = new TestPublisher();
    const iterator = Flowable.from(source).toAsyncIterable();
    const results = Promise.all([iterator.next(), iterator.next(), iterator.next()]);
    source.next('a', 'b').complete();
    expect((await results).map(({ value }) => value)).toEqual(['a', 'b', undefined]);
  });

  test('reports an error that the loop left before seeing', async () => {
    const handler = vi.fn();
    Hooks.setErrorHandler(handler);
    for await (const n of thenFail(1)) if (n === 1) break;
    expect(handler.mock.calls.map(([error]) => error.cause)).toEqual([boom]);
  });
});

test('toPromise gives the item, or undefined where there is none, and no type is a thenable', async () => {
  expect(await Single.just(1).toPromise()).toBe(1);
  expect(await Maybe.empty().toPromise()).toBeUndefined();
  expect(await Completable.complete().toPromise()).toBeUndefined();
  await expect(Single.error(boom).toPromise()).rejects.toBe(boom);
  for (const type of [Flowable, Single, Maybe, Completable]) expect('then' in type.never()).toBe(false);
});

describe.each([
  ['forEach', (stream, signal) => stream.forEach(() => {}, { signal })],
  ['toPromise', (stream, signal) => stream.count().toPromise({ signal })],
  ['toAsyncIterable', (stream, signal) => stream.toAsyncIterable({ signal }).next()],
])('%s with a signal', (_name, consume) => {
  test('cancels on abort, and rejects with the reason', async () => {
    const source = new TestPublisher();
    const controller = new AbortController();
    const result = consume(Flowable.from(source), controller.signal);
    controller.abort(boom);
    await expect(result).rejects.toBe(boom);
    expect(source.cancellations).toBe(1);
  });

  test('does not subscribe if it has been aborted already', async () => {
    const subscribe = vi.fn();
    await expect(consume(Flowable.from({ subscribe }), AbortSignal.abort())).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(subscribe).not.toHaveBeenCalled();
  });

  test('leaves no listener behind', async () => {
    const { signal } = new AbortController();
    await consume(Flowable.empty(), signal);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

test('subscribe with a signal is disposed on abort, without an error', () => {
  const source = new TestPublisher();
  const controller = new AbortController();
  const onError = vi.fn();
  const handle = Flowable.from(source).subscribe({ onError }, { signal: controller.signal });
  controller.abort();
  expect([handle.disposed, source.cancellations, onError.mock.calls]).toEqual([true, 1, []]);
});
