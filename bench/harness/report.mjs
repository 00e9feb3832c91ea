// Writes docs/performance.md and its chart from bench/results.json, which keeps each suite's latest results.
// Run by itself, this file writes them again and measures nothing.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { fileURLToPath } from 'node:url';
import { drawChart } from './chart.mjs';
import { tablesOf } from './tables.mjs';

export { formatTime } from './tables.mjs';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const RESULTS = pathOf('../results.json');
const PAGE = pathOf('../../docs/performance.md');
const CHART = pathOf('../../docs/images/performance.svg');

const savedResults = () => (existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : {});

const thisMachine = () =>
  `Node ${process.versions.node} on ${type()}, with ${availableParallelism()} cores (${cpus()[0].model.trim()})`;

async function writeFormatted(filepath, text) {
  const prettier = await import('prettier');
  writeFileSync(filepath, await prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath }));
}

/** Replaces what stands between `<!-- id -->` and `<!-- /id -->`. */
function fill(page, [id, content]) {
  const place = new RegExp(`(<!-- ${id} -->)[^]*(<!-- /${id} -->)`);
  if (!place.test(page)) throw new Error(`docs/performance.md has no <!-- ${id} --> … <!-- /${id} --> to fill.`);
  return page.replace(place, (_, start, end) => `${start}\n\n${content}\n\n${end}`);
}

/** A suite that has no results keeps the tables that it has. */
async function writePage(results) {
  const suites = Object.entries(results);
  if (suites.length === 0) throw new Error('No results are saved. Run `npm run bench -- --write` first.');
  const machines = new Set(suites.map(([, { machine }]) => machine));
  const parts = [
    ...suites.map(([id, { rows }]) => [id, tablesOf(rows)]),
    ['machine', `Measured with ${[...machines].join(', and with ')}.`],
  ];
  await writeFormatted(PAGE, parts.reduce(fill, readFileSync(PAGE, 'utf8')));
  if (results.operators) writeFileSync(CHART, drawChart(results.operators.rows.filter((row) => 'ns' in row)));
}

/** Saves one suite's results, and writes the page. */
export async function writeReport(id, measured) {
  const rows = measured.map(({ name, ns, targets }) =>
    Object.keys(ns).length > 0 ? { name, ns } : { name, text: targets[0].text },
  );
  const results = { ...savedResults(), [id]: { machine: thisMachine(), rows } };
  await writeFormatted(RESULTS, JSON.stringify(results));
  await writePage(results);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writePage(savedResults());
