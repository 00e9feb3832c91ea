import { Worker } from 'node:worker_threads';
import { BLOCKING_RULES } from '../harness/pulse.js';
import { show } from '../harness/values.js';
import { DEFAULT_TIMEOUT } from '../options.js';
import { toReport, type Report, type TestResult } from '../report.js';
import { BEATS, CALL, METHODS, type Job, type Listing, type Message, type Order } from './messages.js';

const POLL_MS = 50;
/** Added to the timeout, so that the kit's own, more telling verdict comes first. */
const GRACE_MS = 500;
const LEAST_LOAD_MS = 10_000;
const MOST_BREAKDOWNS = 3;

/** The module cannot be verified at all. */
export class UnusableModule extends Error {}

/** Why a worker stopped before its last test. Without a rule, the current test's is to blame. */
interface Breakdown {
  readonly reason: string;
  readonly rule?: string;
}

interface Progress {
  listing?: Listing;
  readonly results: TestResult[];
}

function stall(vitals: Int32Array, ms: number): Breakdown {
  const method = METHODS[Atomics.load(vitals, CALL)];
  return method
    ? { reason: `${method} did not return within ${ms} ms`, rule: BLOCKING_RULES[method] }
    : { reason: `the subject kept the thread to itself, or never resolved, for ${ms} ms` };
}

/** Runs the tests that have no result yet in a new worker, until they are done or it breaks down. */
async function runWorker(order: Order, progress: Progress): Promise<Breakdown | undefined> {
  const vitals = new Int32Array(new SharedArrayBuffer(8)).fill(-1);
  const job: Job = { ...order, from: progress.results.length, vitals };
  const worker = new Worker(new URL('worker.js', import.meta.url), {
    workerData: job,
    stdout: true,
    resourceLimits: { maxOldGenerationSizeMb: 1024 },
  });
  // What the subject prints must not get into the report.
  worker.stdout?.on('data', (chunk: Buffer) => process.stderr.write(chunk));
  let watchdog: NodeJS.Timeout | undefined;
  let over = false;
  try {
    return await new Promise((resolve, reject) => {
      let limit = Math.max(LEAST_LOAD_MS, order.overrides.timeout ?? DEFAULT_TIMEOUT);
      let beats = 0;
      let silence = 0;
      const stop = (breakdown?: Breakdown) => {
        over = true;
        resolve(breakdown);
      };
      // Counts polls rather than time, so that a machine too busy to run us is not taken for a stalled subject.
      watchdog = setInterval(() => {
        const latest = Atomics.load(vitals, BEATS);
        silence = latest === beats ? silence + POLL_MS : 0;
        beats = latest;
        if (silence > limit + GRACE_MS) stop(stall(vitals, limit));
      }, POLL_MS);

      worker.on('message', (message: Message) => {
        if (over) return;
        silence = 0;
        if (message.kind === 'unusable') return reject(new UnusableModule(message.reason));
        if (message.kind === 'result') progress.results.push(message.result);
        else limit = (progress.listing = message.listing).timeout;
        if (progress.results.length === progress.listing?.tests.length) stop();
      });
      // The error is held until the exit, by when every earlier result has been delivered.
      let crash: Breakdown | undefined;
      worker.on('error', (error) => (crash = { reason: `an error went uncaught: ${show(error)}`, rule: '1.4' }));
      worker.on('exit', (code) =>
        stop(
          crash ?? { reason: `the subject exited with code ${code}, or waited for something that can never happen` },
        ),
      );
    });
  } finally {
    clearInterval(watchdog);
    void worker.terminate();
  }
}

/** Verifies a module in a worker thread. A test that stalls or crashes it fails, and the rest go on in a new one. */
export async function supervise(order: Order): Promise<Report> {
  const progress: Progress = { results: [] };
  const { results } = progress;
  for (let breakdowns = 1; ; breakdowns++) {
    const overrides = progress.listing ? { ...order.overrides, seed: progress.listing.seed } : order.overrides;
    const breakdown = await runWorker({ ...order, overrides }, progress);
    if (!progress.listing) throw new UnusableModule(`it did not load: ${breakdown?.reason}`);
    const { tests, seed } = progress.listing;
    if (breakdown) {
      const { name, rule: ownRule } = tests[results.length];
      const { reason, rule = ownRule } = breakdown;
      results.push({ rule, name, status: 'failed', message: `Rule ${rule}: ${reason}` });
    }
    if (breakdowns === MOST_BREAKDOWNS) {
      const message = `Not run: the subject had stalled or crashed ${MOST_BREAKDOWNS} times.`;
      for (const { rule, name } of tests.slice(results.length))
        results.push({ rule, name, status: 'skipped', message });
    }
    if (results.length === tests.length) return toReport(results, seed);
  }
}
