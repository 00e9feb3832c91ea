// Measures the conformance kit: how many mutants of our own operators does it kill? Arguments pick operators by name.
import { on } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { EQUIVALENT } from './equivalent.mjs';
import { instrument } from './instrument.mjs';
import { TARGETS } from './targets.mjs';

const GOAL = 0.95;
/** A test that takes this long has hung. millrace-tck fails a subject for that, or for a crash, and so do we. */
const PATIENCE = 10_000;

/** Judges mutants in a worker, which is replaced when one of them hangs or crashes it. */
class Judge {
  constructor(workerData) {
    this.workerData = workerData;
  }

  async verdictOn(id) {
    this.worker ??= new Worker(new URL('judge.mjs', import.meta.url), {
      workerData: this.workerData,
      resourceLimits: { maxOldGenerationSizeMb: 512 },
    }).on('error', () => {});
    const hang = new AbortController();
    const watchdog = setTimeout(() => hang.abort(), PATIENCE);
    try {
      this.worker.postMessage(id);
      for await (const [message] of on(this.worker, 'message', { signal: hang.signal })) {
        if (!message.alive) return message;
        watchdog.refresh();
      }
    } catch (error) {
      await this.stop();
      return { test: hang.signal.aborted ? 'a hang' : 'a crash', message: error.stack };
    } finally {
      clearTimeout(watchdog);
    }
  }

  async expectSound() {
    const { test, message } = await this.verdictOn('none');
    if (test) throw new Error(`${this.workerData.target} fails without a mutant, by ${test}:\n${message}`);
  }

  async stop() {
    await this.worker?.terminate();
    this.worker = undefined;
  }
}

async function measure(name, folder) {
  const bundle = join(folder, `${name}.mjs`);
  const mutants = await instrument(TARGETS[name], bundle);
  const judge = new Judge({ bundle: pathToFileURL(bundle).href, target: name });
  const tally = { mutants: mutants.length, equivalent: 0, killed: 0, survived: 0 };
  await judge.expectSound();
  for (const { id, line, change } of mutants) {
    const { test } = await judge.verdictOn(id);
    const isEquivalent = change in (EQUIVALENT[name] ?? {});
    tally[test ? 'killed' : isEquivalent ? 'equivalent' : 'survived']++;
    if (!test && !isEquivalent) console.log(`  survived: ${name}, line ${line}: ${change}`);
    if (test && isEquivalent)
      console.log(`  listed as equivalent, but killed by ${test}: ${name}, line ${line}: ${change}`);
  }
  // A mutant that had left the engine broken would have been blamed on all that came after it.
  await judge.expectSound();
  await judge.stop();
  return tally;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
const unknown = names.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) throw new Error(`There is no target ${unknown}. The targets are: ${Object.keys(TARGETS).join(', ')}.`);

const folder = mkdtempSync(join(tmpdir(), 'millrace-mutants-'));
const tallies = {};
try {
  for (const name of names) tallies[name] = await measure(name, folder);
} finally {
  rmSync(folder, { recursive: true });
}
console.table(tallies);
const total = (what) => Object.values(tallies).reduce((sum, tally) => sum + tally[what], 0);
const changing = total('killed') + total('survived');
const share = total('killed') / changing;
console.log(
  `Killed ${total('killed')} of ${changing} (${(100 * share).toFixed(1)}%). ${total('equivalent')} more are equivalent.`,
);
process.exitCode = share >= GOAL ? 0 : 1;
