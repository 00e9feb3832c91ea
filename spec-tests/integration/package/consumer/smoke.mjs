// Uses every entry of the installed package once. It runs unchanged on each runtime.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { BiFlowable, Completable, Flowable, PublishProcessor, Schedulers, Single } from 'millrace';
import { decodeCsv, decodeJsonArray, decodeServerSentEvents } from 'millrace/formats';
import { SKIP, stage } from 'millrace/kit';
import { externalSortBy, mapInWorkers, readCsv, readJsonLines, writeCsv, writeJsonLines } from 'millrace/node';
import { readParquet, writeParquet } from 'millrace/parquet';
import { formatReport, verifyPublisher } from 'millrace/tck';
import { TestScheduler } from 'millrace/testing';

const list = (stream) => stream.toList().toPromise();

for (const path of Object.keys(createRequire(import.meta.url)('millrace/package.json').exports)) {
  if (!path.endsWith('.json')) assert.ok(Object.keys(await import(`millrace${path.slice(1)}`)).length > 0, path);
}

// Long enough for the loop to be compiled.
const evens = Flowable.range(0, 1_000_000).filter((n) => n % 2 === 0);
assert.equal(
  await evens
    .map((n) => n + 1)
    .sum()
    .toPromise(),
  250_000_000_000,
);

const doubled = Flowable.range(1, 3).mapAsync(async (n) => n * 2, { concurrency: 2 });
assert.deepEqual(await list(doubled.observeOn(Schedulers.macrotask).delay(1)), [2, 4, 6]);
assert.deepEqual(await list(Flowable.from(doubled.toReadableStream())), [2, 4, 6]);
assert.deepEqual(await list(BiFlowable.attach([1], 'a').flip().toFlowable()), [['a', 1]]);
assert.equal(await Completable.timer(1).andThen(Single.just(1)).toPromise(), 1);
await assert.rejects(Single.never().timeout(1).toPromise(), { name: 'TimeoutError' });

let isReleased = false;
for await (const n of Flowable.range(1).doFinally(() => (isReleased = true))) if (n === 3) break;
assert.ok(isReleased);

const scheduler = new TestScheduler();
const keys = new PublishProcessor();
const calm = keys.debounce(50, { scheduler }).test();
keys.onNext('a');
keys.onNext('b');
scheduler.advanceTimeBy(50);
calm.assertValues('b');

const odd = (source) => stage('odd', source, () => (n) => (n % 2 === 1 ? n : SKIP));
assert.deepEqual(await list(Flowable.range(1, 4).compose(odd)), [1, 3]);

assert.deepEqual(await list(Flowable.just('a,b\n1,', '"x,y"\n').compose(decodeCsv())), [{ a: '1', b: 'x,y' }]);
assert.deepEqual(await list(Flowable.just('[1,', '2]').compose(decodeJsonArray())), [1, 2]);
assert.equal((await list(Flowable.just('data: a\n\n').compose(decodeServerSentEvents())))[0].data, 'a');

const rows = Flowable.range(0, 10_000).map((n) => ({ id: String(n), name: `é "${n}"` }));
await writeCsv('rows.csv', rows).toPromise();
await writeJsonLines('rows.jsonl.gz', readCsv('rows.csv')).toPromise();
assert.deepEqual(await list(readJsonLines('rows.jsonl.gz')), await list(rows));

await writeCsv('rows.csv.zst', rows).toPromise();
const sorted = readCsv('rows.csv.zst').compose(externalSortBy((row) => Number(row.id), { memory: 300_000 }));
await writeParquet('rows.parquet', sorted).toPromise();
assert.deepEqual(await list(readParquet('rows.parquet')), await list(rows));

await assert.rejects(Flowable.range(0).count().timeout(5).toPromise(), { name: 'TimeoutError' });

const store = new AsyncLocalStorage();
const shared = Flowable.timer(1).share();
const stores = ['A', 'B'].map((id) => store.run(id, () => list(shared.map(() => store.getStore()))));
assert.deepEqual(await Promise.all(stores), [['A'], ['B']]);

const squares = mapInWorkers(new URL('square.mjs', import.meta.url), { workers: 2 });
assert.deepEqual(await list(Flowable.range(1, 3).compose(squares)), [1, 4, 9]);

const report = await verifyPublisher({ createPublisher: (n) => Flowable.range(0, n), settle() {}, runs: 5, seed: 1 });
assert.ok(report.ok, formatReport(report));

console.log('smoke test passed');
