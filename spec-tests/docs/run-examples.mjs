// Runs the module of TSDoc examples that is named first, and writes the outcome of each to the file named second.
import { writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { inspect, isDeepStrictEqual } from 'node:util';
import { BiFlowable, Flowable, Hooks } from 'millrace';
import { TestScheduler } from 'millrace/testing';

const PATIENCE = 20_000;

// Examples reach neither the network nor the terminal, and each may use up or close its standard streams.
globalThis.fetch = async () => new Response('id,total\n1,20\n');
Object.defineProperty(process, 'stdout', { get: () => new PassThrough().resume() });
Object.defineProperty(process, 'stdin', { get: () => Readable.from([Buffer.from('typed\n')]) });

const isStream = (value) => value instanceof BiFlowable || typeof value?.toFlowable === 'function';

/** What a subscriber gets, with virtual time moving on until the stream ends. */
async function signalsOf(stream, scheduler) {
  const items = [];
  let ending;
  stream.toFlowable().subscribe({
    onNext: (item) => items.push(item),
    onError: (error) => (ending = { error }),
    onComplete: () => (ending = {}),
  });
  const deadline = Date.now() + PATIENCE;
  for (await nextTurn(); ending === undefined; await nextTurn()) {
    if (Date.now() > deadline) throw new Error(`It did not end, after ${inspect(items)}.`);
    scheduler.advanceTimeBy(1);
  }
  return { items, ...ending };
}

async function checkResult({ start, expected }) {
  const scheduler = new TestScheduler();
  const lost = [];
  Hooks.setErrorHandler((error) => lost.push(error));
  Hooks.setDefaultScheduler(scheduler);
  const value = await start();
  const { items, error } = await signalsOf(isStream(value) ? value : Flowable.just(value), scheduler);
  if (!isDeepStrictEqual({ items, error: error?.name }, expected)) {
    throw new Error(`It claims ${inspect(expected)}, but gives ${inspect({ items, error: error && String(error) })}.`);
  }
  if (lost.length > 0) throw lost[0];
}

/** An example without a result runs in real time, since it may await its own stream, and must not fail. */
async function checkEnd({ start }) {
  const value = await start();
  if (isStream(value)) await value.toFlowable().forEach(() => {}, { signal: AbortSignal.timeout(PATIENCE) });
}

async function outcomeOf(example) {
  const failure = await (example.expected ? checkResult : checkEnd)(example).catch(String);
  Hooks.reset();
  return { place: example.place, failure };
}

const { examples } = await import(pathToFileURL(process.argv[2]));
const runnable = examples.filter(({ runs }) => runs);
// A verification spends most of its time waiting for silence, so these run side by side.
const isVerification = ({ place }) => place.startsWith('src/tck/');
const outcomes = await Promise.all(runnable.filter(isVerification).map(outcomeOf));
for (const example of runnable.filter((one) => !isVerification(one))) outcomes.push(await outcomeOf(example));
writeFileSync(process.argv[3], JSON.stringify(outcomes));
