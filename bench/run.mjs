import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { inTemporaryFolder, measureCase } from './harness/measure.mjs';
import { formatTime, writeReport } from './harness/report.mjs';
import { within } from './harness/targets.mjs';

const USAGE = `npm run bench -- [PATTERN] [--only PATTERN] [--rounds N] [--baseline FOLDER] [--write]

  PATTERN     run the cases whose "suite file: name" matches it
  --only      run the contenders whose name matches it
  --rounds    processes for each contender, of which the median counts (default 1)
  --baseline  also time each case in another checkout, which has been built; none may be a tenth slower than there
  --write     put the figures of the suites that ran whole into docs/performance.md, and draw the chart`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '1' },
    baseline: { type: 'string' },
    write: { type: 'boolean' },
    help: { type: 'boolean' },
  },
});
const options = { only: new RegExp(values.only, 'i'), rounds: Number(values.rounds), baseline: values.baseline };
if (values.help || !(Number.isInteger(options.rounds) && options.rounds > 0)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}

const wanted = new RegExp(positionals[0] ?? '', 'i');
const folder = new URL('suites/', import.meta.url);
const verdicts = [];

function show({ met, text }) {
  verdicts.push(met);
  console.log(`  ${met ? 'met   ' : 'MISSED'} ${text}`);
}

for (const file of readdirSync(folder).filter((name) => name.endsWith('.mjs'))) {
  const url = new URL(file, folder).href;
  const id = file.replace('.mjs', '');
  const { title, cases = [], checks = [] } = await import(url);
  const chosen = ({ name }) => wanted.test(`${id}: ${name}`);
  const rows = [];

  for (const entry of cases.filter(chosen)) {
    console.log(`\n${title}: ${entry.name}`);
    const { ns, baseline } = await measureCase(url, entry, options);
    for (const [who, time] of Object.entries(ns)) console.log(`  ${formatTime(time).padStart(10)} ns  ${who}`);
    const targets = (entry.targets ?? []).map((target) => target(ns)).filter(({ ratio }) => !Number.isNaN(ratio));
    targets.forEach(show);
    for (const who in baseline) show(within(1.1, 'the baseline', who)({ ...ns, 'the baseline': baseline[who] }));
    rows.push({ name: entry.name, ns, targets });
  }

  for (const { name, run } of checks.filter(chosen)) {
    console.log(`\n${title}: ${name}`);
    const verdict = await inTemporaryFolder(run);
    show(verdict);
    rows.push({ name, ns: {}, targets: [verdict] });
  }

  if (values.write && values.only === '' && rows.length === cases.length + checks.length) await writeReport(id, rows);
}

const met = verdicts.filter(Boolean).length;
console.log(`\nTargets: ${met} met, ${verdicts.length - met} missed`);
