import { Worker } from 'node:worker_threads';
import { BLOCKING_RULES } from '../harness/heartbeat.js';
import { show } from '../harness/values.js';
import { DEFAULT_TIMEOUT } from '../options.js';
import { toReport, type Report, type TestResult } from '../report.js';
import { BEATS, CALL, METHODS, type Message, type TestList, type VerifyRequest, type WorkerInput } from './messages.js';

const POLL_MS = 50;
/** Added to the timeout, so that the kit's own, more telling verdict comes first. */
const GRACE_MS = 500;
const LEAST_LOAD_MS = 10_000;
const MOST_WORKER_FAILURES = 3;

/** The module cannot be verified at all. */
export class UnusableModule extends Error {}

/** Why a worker stopped before its last test. Without a rule, the current test's is to blame. */
interface WorkerFailure {
  readonly reason: string;
  readonly rule?: string;
}

interface VerifyProgress {
  listing?: TestList;
  readonly results: TestResult[];
}

function stall(liveness: Int32Array, ms: number): WorkerFailure {
  const method = METHODS[Atomics.load(liveness, CALL)];
  return method
    ? { reason: `${method} did not return within ${ms} ms`, rule: BLOCKING_RULES[method] }
    : { reason: `the subject kept the thread to itself, or never resolved, for ${ms} ms` };
}

/** Runs the tests that have no result yet in a new worker, until they are done or it breaks down. */
async function runWorker(request: VerifyRequest, progress: VerifyProgress): Promise<WorkerFailure | undefined> {
  const liveness = new Int32Array(new SharedArrayBuffer(8)).fill(-1);
  const job: WorkerInput = { ...request, from: progress.results.length, liveness };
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
      let limit = Math.max(LEAST_LOAD_MS, request.overrides.timeout ?? DEFAULT_TIMEOUT);
      let beats = 0;
      let silence = 0;
      const stop = (failure?: WorkerFailure) => {
        over = true;
        resolve(failure);
      };
      // Counts polls rather than time, so that a machine too busy to run us is not taken for a stalled subject.
      watchdog = setInterval(() => {
        const latest = Atomics.load(liveness, BEATS);
        silence = latest === beats ? silence + POLL_MS : 0;
        beats = latest;
        if (silence > limit + GRACE_MS) stop(stall(liveness, limit));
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
      let crash: WorkerFailure | undefined;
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
export async function supervise(request: VerifyRequest): Promise<Report> {
  const progress: VerifyProgress = { results: [] };
  const { results } = progress;
  for (let failures = 1; ; failures++) {
    const overrides = progress.listing ? { ...request.overrides, seed: progress.listing.seed } : request.overrides;
    const failure = await runWorker({ ...request, overrides }, progress);
    if (!progress.listing) throw new UnusableModule(`it did not load: ${failure?.reason}`);
    const { tests, seed } = progress.listing;
    if (failure) {
      const { name, rule: ownRule } = tests[results.length];
      const { reason, rule = ownRule } = failure;
      results.push({ rule, name, status: 'failed', message: `Rule ${rule}: ${reason}` });
    }
    if (failures === MOST_WORKER_FAILURES) {
      const message = `Not run: the subject had stalled or crashed ${MOST_WORKER_FAILURES} times.`;
      for (const { rule, name } of tests.slice(results.length))
        results.push({ rule, name, status: 'skipped', message });
    }
    if (results.length === tests.length) return toReport(results, seed);
  }
}
