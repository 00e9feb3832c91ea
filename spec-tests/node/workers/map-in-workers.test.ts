import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Flowable, Hooks } from 'millrace';
import { mapInWorkers } from 'millrace/node';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

const url = new URL('modules/work.mjs', import.meta.url);
const using = (exportName, options = {}) => mapInWorkers(url, { workers: 2, exportName, ...options });
const upTo = (length) => Array.from({ length }, (_, n) => n);
const sharedCells = () => new Int32Array(new SharedArrayBuffer(8));
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

async function run(input, operator) {
  const values = [];
  const error = await operator(input)
    .forEach((value) => void values.push(value))
    .catch((thrown) => thrown);
  return { values, error };
}

let lost;
beforeEach(() => {
  lost = [];
  Hooks.setErrorHandler((error) => lost.push(error.cause));
});
afterEach(() => {
  Hooks.reset();
  expect(lost).toEqual([]);
});

describe('mapInWorkers', () => {
  it('maps in order with the default export, named by a URL or a path', async () => {
    for (const module of [url, url.href, fileURLToPath(url)]) {
      const doubled = Flowable.range(0, 3000).compose(mapInWorkers(module, { workers: 2 }));
      expect(await doubled.toList().toPromise()).toEqual(upTo(3000).map((n) => n * 2));
    }
  });

  it('waits for an async function', async () => {
    expect(await run(upTo(50), using('later'))).toEqual({ values: upTo(50) });
  });

  it('spreads even two items over two threads', async () => {
    const item = { cells: sharedCells(), quorum: 2 };
    const { values } = await run([item, item], using('meet'));
    expect(new Set(values).size).toBe(2);
  });

  it('lets a later result overtake when not ordered', async () => {
    const held = { cells: sharedCells(), quorum: 2 };
    const results = using('meet', { ordered: false })([held, { cells: sharedCells(), quorum: 1 }]).test();
    await until(() => expect(results.values).toHaveLength(1));
    Atomics.add(held.cells, 0, 1);
    await until(() => results.assertComplete());
    expect(results.values).toHaveLength(2);
  });

  it('does not hold back the last items of a stream that falls silent', async () => {
    const results = using('same')(Flowable.concat([upTo(1003), Flowable.never()])).test();
    await until(() => expect(results.values).toEqual(upTo(1003)));
    results.cancel();
  });

  it('reads no more than its stated number of batches ahead', async () => {
    let read = 0;
    const source = Flowable.range(0, 1e9).doOnNext(() => read++);
    const results = source.compose(using('same', { batchSize: 10 })).test(500);
    await until(() => expect(results.values).toHaveLength(500));
    await until(() => expect(read).toBeGreaterThan(510));
    await sleep(100);
    expect(read).toBeLessThanOrEqual(500 + (2 * 2 + 3) * 10);
    results.cancel();
  });

  it('moves buffers both ways only with transfer, and never part of one', async () => {
    for (const transfer of [false, true]) {
      const shared = new Uint8Array([1, 2, 3, 4]);
      const items = [{ bytes: new Uint8Array([0, 5]) }, { bytes: shared.subarray(2) }];
      const { values } = await run(items, using('invert', { workers: 1, batchSize: 1, transfer }));
      expect(values.map(({ bytes }) => [...bytes].join())).toEqual(['255,250', '252,251']);
      expect([items[0].bytes.length, values[1].previousLength]).toEqual(transfer ? [0, 0] : [2, 2]);
      expect(shared).toHaveLength(4);
    }
  });

  it('stops a busy worker on cancel', async () => {
    const cells = sharedCells();
    const results = using('spin')([cells]).test();
    await until(() => expect(Atomics.load(cells, 0)).not.toBe(0));
    results.cancel();
    await until(async () => {
      const before = Atomics.load(cells, 0);
      await sleep(200);
      expect(Atomics.load(cells, 0)).toBe(before);
    });
  });

  it('refuses bad arguments at assembly', () => {
    expect(() => mapInWorkers('./work.mjs')).toThrow(/mapInWorkers: the module must be .*import\.meta\.url/);
    expect(() => mapInWorkers((n) => n)).toThrow(/but is a function/);
    expect(() => mapInWorkers(url, { workers: 0 })).toThrow(/mapInWorkers: workers must be/);
    expect(() => mapInWorkers(url, { threads: 2 })).toThrow(/no option "threads"/);
  });
});

describe('a failure in mapInWorkers', () => {
  it('comes behind the earlier results, with its message, stack, name, cause and fields', async () => {
    const { values, error } = await run(upTo(500), using('failAt40'));
    expect(values).toEqual(upTo(40));
    expect(error).toMatchObject({ name: 'QuotaError', message: 'over the quota', code: 'E_QUOTA' });
    expect(error.stack).toMatch(/at failAt40 .*work\.mjs:\d+/);
    expect(error.cause).toEqual(new RangeError('too many'));
  });

  it('keeps a built-in class, a DOMException and a thrown value that is no error', async () => {
    const thrownFor = async (kind) => (await run([kind], using('raise', { workers: 1 }))).error;
    expect(await thrownFor('range')).toBeInstanceOf(RangeError);
    expect(await thrownFor('dom')).toMatchObject({ name: 'TimeoutError', message: 'too slow' });
    expect(await thrownFor('plain text')).toBe('plain text');
  });

  it('keeps the names and fields of the errors that it wraps', async () => {
    const { cause } = (await run(['nested'], using('raise', { workers: 1 }))).error;
    expect(cause.name).toBe('AggregateError');
    expect(cause.errors.map(({ name, message }) => `${name}: ${message}`)).toEqual([
      'QuotaError: first',
      'TimeoutError: too slow',
    ]);
    expect(cause.errors[0].code).toBe('E_QUOTA');
    expect((await run(['cyclic'], using('raise', { workers: 1 }))).error.cause.code).toBe('E_QUOTA');
  });

  it('goes to the hook if it is known and a cancel keeps it from being delivered', async () => {
    const cells = sharedCells();
    const stalled = using('meet', { workers: 1 })([{ cells, quorum: 1 }, undefined, { cells, quorum: 1 }]).test(0);
    await until(() => expect(Atomics.load(cells, 0)).toBe(2));
    stalled.cancel();
    expect(lost.splice(0)).toEqual([expect.any(TypeError)]);
  });

  it('of the source comes behind the results of its items', async () => {
    const broken = new Error('broken');
    const outcome = await run(Flowable.concat([upTo(100), Flowable.error(broken)]), using('same'));
    expect(outcome).toEqual({ values: upTo(100), error: broken });
  });

  it.each([
    ['an item', 'same', upTo(99).with(40, () => {}), /^mapInWorkers: item 40 cannot be cloned/, 40],
    ['a result', 'functionAt40', upTo(99), /^mapInWorkers: the result of item 40 cannot be cloned/, 40],
    ['a null', 'nothingAt3', upTo(9), /^mapInWorkers: null cannot be an item/, 3],
    ['an exit', 'exitAt3', upTo(4), /^mapInWorkers: a worker running .*work\.mjs died on item 3.*code: 7/, 3],
    ['a wrong export', 'notAFunction', upTo(9), /"notAFunction" is not a function\. It exports: .*same/, 0],
  ])('names %s that is at fault', async (_, exportName, items, message, delivered) => {
    const { values, error } = await run(items, using(exportName));
    expect(error.message).toMatch(message);
    expect(values).toEqual(upTo(delivered));
  });

  it('names a buffer that has already been moved', async () => {
    const bytes = new Uint8Array(4);
    const { error } = await run([bytes, bytes], using('same', { transfer: true }));
    expect(error.message).toMatch(/item 1 cannot be cloned/);
  });

  it('names a missing module, once', async () => {
    const { error } = await run(upTo(9), mapInWorkers(new URL('missing.mjs', url), { workers: 2 }));
    expect(error.message).toMatch(/^mapInWorkers: cannot load the work from file:.*missing\.mjs/);
    expect(error.cause.code).toBe('ERR_MODULE_NOT_FOUND');
  });

  it('names a worker that dies between items', async () => {
    const { error } = await run(Flowable.concat([[1], Flowable.never()]), using('crashLater'));
    expect(error.message).toMatch(/a worker running .* died .*RangeError: out of range/);
  });
});

describe('a process that uses mapInWorkers', () => {
  async function outputOf(body, flags = []) {
    const script = `
      import { createRequire } from 'node:module';
      import { Flowable } from 'millrace';
      import { mapInWorkers } from 'millrace/node';
      const using = (exportName) => mapInWorkers(${JSON.stringify(url)}, { workers: 2, exportName });
      const loaded = (name) => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes(name));
      ${body}`;
    const options = { cwd: new URL('../../..', import.meta.url), timeout: 50_000 };
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      [...flags, '--input-type=module', '-e', script],
      options,
    );
    expect(stderr).toBe('');
    return stdout.trim().split('\n');
  }

  it('loads the pool only on first use, and prints all that its workers log', async () => {
    const lines = await outputOf(`
      console.log(loaded('piscina'), loaded('@nats-io'));
      await using('log')(Flowable.range(0, 200)).ignoreElements().toPromise();
      console.log(loaded('piscina'));`);
    expect([lines[0], lines.at(-1), lines.length]).toEqual(['false false', 'true', 202]);
  });

  // Node 20 aborts the process if a thread is terminated in such a `require`. The flag reports each one on stderr.
  it.runIf(process.features.require_module)('requires no ES module in its threads', async () => {
    const body = `console.log(await using('same')(Flowable.range(0, 9)).count().toPromise());`;
    expect(await outputOf(body, ['--trace-require-module=all'])).toEqual(['9']);
  });

  it('runs the map-reduce example', async () => {
    const lines = await outputOf(`await import('./docs/examples/workers/map-reduce.mjs');`);
    // There are 78,498 primes below a million, and only 2 and 5 end in another digit.
    expect(lines.reduce((total, line) => total + parseInt(line), 0)).toBe(78_496);
  });

  it('exits by itself after a cancel, a failure, or demand that stops', async () => {
    const lines = await outputOf(`
      const endless = Flowable.range(0, 1e12);
      using('same')(endless).test(5);
      using('same')(endless).subscribe().dispose();
      console.log(await using('same')(endless).take(700).count().toPromise());
      await using('failAt40')(endless).count().toPromise().catch((error) => console.log(error.code));`);
    expect(lines).toEqual(['700', 'E_QUOTA']);
  });
});
