import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Flowable, PublishProcessor } from 'millrace';

export const title = 'Hot streams';

/** Growth of the heap, in bytes, from the first million of ten million items to its highest later point. */
export function replayGrowth() {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const samples = [];
  const hot = Flowable.range(1, 10_000_000)
    .map((n) => ({ n }))
    .replay({ size: 10 });
  let visitor;
  hot.subscribe(({ n }) => {
    if (n % 1_000_000 === 0) samples.push(heap());
    if (n % 500 !== 0) return;
    visitor?.cancel();
    // Each visitor takes five items and then stalls until it is replaced.
    visitor = hot.test(5);
  });
  hot.connect();
  if (samples.length !== 10) throw new Error(`The replay stopped after ${samples.length} million items.`);
  return Math.max(...samples) - samples[0];
}

/** Nanoseconds to subscribe, request and cancel, for each of `count` subscribers: the best of five runs. */
function churn(create, count) {
  const times = Array.from({ length: 5 }, () => {
    const [hot, start] = [create(), performance.now()];
    const subscribers = Array.from({ length: count }, () => hot.test(0));
    for (const subscriber of subscribers) subscriber.requestMore(1);
    for (const subscriber of subscribers) subscriber.cancel();
    return performance.now() - start;
  });
  return (Math.min(...times) * 1e6) / count;
}

const linear = (name, create) => ({
  name: `${name}: subscribing and cancelling 100,000`,
  run() {
    const [many, fewer] = [churn(create, 100_000), churn(create, 10_000)];
    const ratio = many / fewer;
    return {
      met: ratio < 3,
      text: `${many.toFixed(0)} ns each, ${ratio.toFixed(2)}× that of 10,000 (target under 3×; quadratic would be 10×)`,
    };
  },
});

export const checks = [
  {
    name: 'replay of 10 over ten million items, with subscribers coming and going',
    run() {
      const script = `console.log((await import(${JSON.stringify(import.meta.url)})).replayGrowth())`;
      const output = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script], {
        cwd: fileURLToPath(new URL('.', import.meta.url)),
        env: { ...process.env, FORCE_COLOR: '0' },
      });
      const megabytes = Number(output) / 2 ** 20;
      return { met: megabytes < 1, text: `the heap grew by ${megabytes.toFixed(2)} MB (target under 1 MB)` };
    },
  },
  linear('PublishProcessor', () => new PublishProcessor()),
  linear('share', () => Flowable.range(0).share()),
  linear('replay', () => Flowable.range(0).replay({ size: 10 }).refCount()),
];
