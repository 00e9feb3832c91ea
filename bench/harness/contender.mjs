// Times one contender of one case, in a process of its own, and sends the figure to the parent.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { Bench } from 'tinybench';
import { libraryUrl } from './libraries.mjs';
import { warmUp } from './warm-up.mjs';

const [suiteUrl, caseName, name, folder] = process.argv.slice(2);
const { cases } = await import(suiteUrl);
const { contenders, items } = cases.find((candidate) => candidate.name === caseName);

const library = libraryUrl(name);
if (existsSync(library)) await warmUp(await import(library));

const run = await contenders[name](folder);
const start = performance.now();
const result = JSON.stringify(await run());
const slow = performance.now() - start > 700;

const bench = new Bench({
  time: 700,
  iterations: slow ? 3 : 10,
  warmup: !slow,
  warmupTime: 300,
  warmupIterations: 3,
  throws: true,
});
// Said outright, since tinybench would find out by an extra run.
const [task] = await bench.add(name, async () => void (await run()), { async: true }).run();

const shown = result.length > 80 ? createHash('sha256').update(result).digest('hex') : result;
process.send({ ns: (task.result.latency.p50 * 1e6) / items, result: shown }, () => process.exit());
