// Loads the user's module and runs its tests, where the command can stop them by force.
import { parentPort, workerData } from 'node:worker_threads';
import { heartbeat } from '../harness/heartbeat.js';
import type { ConformanceTest, Suite } from '../harness/suite.js';
import { isError, isObject } from '../harness/values.js';
import { operatorSuite } from '../operator/verify.js';
import { OPTIONS } from '../option-names.js';
import { DEFAULT_TIMEOUT, type CommonOptions } from '../options.js';
import { processorSuite } from '../processor/verify.js';
import { tupleView } from '../publisher/pairs.js';
import { itself, publisherSuite } from '../publisher/verify.js';
import { subscriberSuite } from '../subscriber/verify.js';
import { load, type Exports } from './load.js';
import { BEATS, CALL, METHODS, type Message, type WorkerInput } from './messages.js';

const { url, overrides, only, from, liveness } = workerData as WorkerInput;
const post = (message: Message) => parentPort!.postMessage(message);
const note = (text: string) => console.error(`millrace-tck: ${text}`);

/** The options are the named exports, or the fields of a default export, or a default `createPublisher`. */
function optionsOf({ default: main, ...named }: Exports): Exports & CommonOptions {
  const defaults = typeof main === 'function' ? { createPublisher: main, ...main } : isObject(main) ? main : {};
  return { ...defaults, ...named, ...overrides };
}

/** A module may export more than options. The rest is named, in case one is misspelt. */
function pick(exported: Exports, known: object): never {
  const [options, others] = [true, false].map((wanted) =>
    Object.entries(exported).filter(([name]) => Object.hasOwn(known, name) === wanted),
  );
  if (others.length > 0 && from === 0)
    note(`ignoring exports that are no options: ${others.map(([name]) => name).join(', ')}`);
  return Object.fromEntries(options) as never;
}

/** The casts are safe, as each suite checks its own options. */
function suiteFor({ createBiPublisher, operator, ...rest }: Exports): Suite {
  if (rest.createPublisher) return publisherSuite(pick(rest, OPTIONS.publisher), itself<unknown>);
  if (createBiPublisher) {
    const options = { ...rest, createPublisher: createBiPublisher };
    return publisherSuite(pick(options, OPTIONS.publisher), tupleView<unknown, unknown>);
  }
  if (rest.createProcessor) return processorSuite(pick(rest, OPTIONS.processor));
  if (rest.createSubscriber || rest.createWhiteboxSubscriber) return subscriberSuite(pick(rest, OPTIONS.subscriber));
  if (operator) return operatorSuite(operator as never, pick(rest, OPTIONS.operator));
  throw new Error('it exports nothing to verify. Export createPublisher(n), or see --help for the other subjects');
}

function chosen(tests: ConformanceTest[]): ConformanceTest[] {
  const matching = tests.filter(({ name, rule }) => !only || rule === only.text || only.pattern.test(name));
  if (matching.length > 0) return matching;
  throw new Error(`none of its tests matches --only ${only?.text}. A run without --only lists their rules and names`);
}

heartbeat.beat = () => Atomics.add(liveness, BEATS, 1);
heartbeat.inside = (method) => Atomics.store(liveness, CALL, method ? METHODS.indexOf(method) : -1);

try {
  const options = optionsOf(await load(url));
  const { tests: all, seed } = suiteFor(options);
  const tests = chosen(all);
  const timeout = options.timeout ?? DEFAULT_TIMEOUT;
  post({ kind: 'loaded', listing: { tests: tests.map(({ name, rule }) => ({ name, rule })), seed, timeout } });
  for (const test of tests.slice(from)) post({ kind: 'result', result: await test.result() });
} catch (error) {
  const hint = error instanceof SyntaxError ? ' (a syntax error: node --check shows where)' : '';
  post({ kind: 'unusable', reason: (isError(error) ? error.message : String(error)) + hint });
}
