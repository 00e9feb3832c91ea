import { GCProfiler, getHeapStatistics } from 'node:v8';
import { BiFlowable, Flowable, Hooks } from 'millrace';
import { inLibraries } from '../harness/libraries.mjs';
import { faster, within } from '../harness/targets.mjs';

export const title = 'Pairs';

const MILLION = 1_000_000;
const million = Array.from({ length: MILLION }, (_, n) => n);
const thousand = million.slice(0, 1000);
const add = (total, n) => total + n;

const TUPLES = 'millrace, tuples';
const [PLAIN, PLAIN_TUPLES] = ['millrace, no code generation', 'millrace, tuples, no code generation'];
const NO_CODE = ['--disallow-code-generation-from-strings'];

const fourStages = () =>
  BiFlowable.generate(million, (n) => n % 7)
    .filter2((rest) => rest !== 0)
    .map1((n, rest) => n + rest)
    .biMap((n, rest) => n ^ rest);

function fourStagesOnTuples($) {
  let stream = $.map($.from(million), (n) => [n, n % 7]);
  stream = $.filter(stream, (pair) => pair[1] !== 0);
  stream = $.map(stream, (pair) => [pair[0] + pair[1], pair[1]]);
  return $.map(stream, (pair) => pair[0] ^ pair[1]);
}

function fourStagesByHand() {
  let total = 0;
  for (let at = 0; at < million.length; at++) {
    const rest = million[at] % 7;
    if (rest !== 0) total += (million[at] + rest) ^ rest;
  }
  return total;
}

const grid = () => BiFlowable.product(thousand, thousand);

function gridOnTuples($) {
  const pairs = $.concatMap($.from(thousand), (a) => $.map($.from(thousand), (b) => [a, b]));
  return $.map(pairs, (pair) => pair[0] ^ pair[1]);
}

const summing = (build) => () => () => build().reduce(add, 0).toPromise();

export const cases = [
  {
    name: 'generate, filter2, map1, biMap, reduce',
    items: MILLION,
    contenders: {
      loop: () => fourStagesByHand,
      millrace: summing(fourStages),
      [PLAIN]: summing(fourStages),
      ...inLibraries([TUPLES, PLAIN_TUPLES, 'RxJS'], ($) => $.reduce(fourStagesOnTuples($), add, 0)),
    },
    flags: { [PLAIN]: NO_CODE, [PLAIN_TUPLES]: NO_CODE },
    targets: [faster(3, 'RxJS'), within(1, TUPLES), within(1, PLAIN_TUPLES, PLAIN)],
  },
  {
    name: 'product of 1,000 by 1,000, biMap, reduce',
    items: MILLION,
    contenders: {
      millrace: summing(() => grid().biMap((a, b) => a ^ b)),
      ...inLibraries([TUPLES, 'RxJS'], ($) => $.reduce(gridOnTuples($), add, 0)),
    },
    targets: [faster(3, 'RxJS'), within(1, TUPLES)],
  },
];

/** What the heap has grown by, and what collections took from it meanwhile. */
async function bytesAllocatedBy(run) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  await run();
  const grown = getHeapStatistics().used_heap_size - before;
  const freed = ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  return profiler.stop().statistics.map(freed).reduce(add, grown);
}

// Values stay small integers, since the engine allocates for other numbers.
const mix = (a, b) => (a ^ b) & 0xffff;
const everyStage = () =>
  BiFlowable.generate(million, (n) => n & 255)
    .filter((a, b) => a >= b)
    .filter1((a) => a >= 0)
    .filter2((b) => b >= 0)
    .map1(mix)
    .map2(mix)
    .flip()
    .scan1(mix, 0)
    .scan2(mix, 0)
    .doOnNext(mix)
    .doOnNext1(mix)
    .doOnNext2(mix)
    .skip(1)
    .take(MILLION);

const last = (stream) => stream.reduce(mix, 0).toPromise();
const inBatches = {
  onSubscribe(subscription) {
    this.subscription = subscription;
    this.received = 0;
    subscription.request(128);
  },
  onNext() {
    if (++this.received % 128 === 0) this.subscription.request(128);
  },
  onError: (error) => Promise.reject(error),
  onComplete() {},
};

/** Each handles a million pairs. */
const WITHOUT_ALLOCATION = {
  biMap: () => last(everyStage().biMap(mix)),
  reduce1: () => last(everyStage().reduce1(mix, 0).firsts()),
  reduceByKey: () =>
    last(
      BiFlowable.generate(million, (n) => n & 255)
        .flip()
        .reduceByKey(mix)
        .seconds(),
    ),
  forEach: () => everyStage().forEach(mix),
  callbacks: () => everyStage().subscribe(mix),
  BiSubscriber: () => everyStage().subscribe(inBatches),
  product: () => last(BiFlowable.product(Flowable.range(0, 100), Flowable.range(0, 10_000)).biMap(mix)),
  sparseProduct: () =>
    last(BiFlowable.sparseProduct(Flowable.range(0, 100), (n) => Flowable.range(n, 10_000)).biMap(mix)),
};

async function bytesEachPair(run) {
  for (let round = 0; round < 3; round++) await run();
  return (await bytesAllocatedBy(run)) / MILLION;
}

const allocation = (name, codeGeneration) => ({
  name,
  async run() {
    Hooks.setCodeGeneration(codeGeneration);
    let [most, where] = [-Infinity];
    for (const [consumer, run] of Object.entries(WITHOUT_ALLOCATION)) {
      const bytes = await bytesEachPair(run);
      if (bytes > most) [most, where] = [bytes, consumer];
    }
    // A chain that is cut in two must make tuples, which shows that the method sees them.
    const control = await bytesEachPair(() => last(everyStage().hide().biMap(mix)));
    Hooks.setCodeGeneration(undefined);
    return {
      met: most < 1 && control >= 16,
      text: `at most ${most.toFixed(2)} bytes a pair (${where}; target under 1), and ${control.toFixed(0)} with tuples`,
    };
  },
});

export const checks = [allocation('allocation', true), allocation('allocation, no code generation', false)];
