import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { drawChart } from './chart.mjs';

const PAGE = fileURLToPath(new URL('../../docs/performance.md', import.meta.url));
const CHART = new URL('../../docs/images/performance.svg', import.meta.url);

export const formatTime = (ns) => (ns < 10 ? ns.toFixed(1) : Math.round(ns).toLocaleString('en-US'));

function table(rows) {
  const lines = rows.map(({ name, ns, targets }) => {
    const times = Object.entries(ns).map(([who, time]) => `${who} ${formatTime(time)}`);
    const verdicts = targets.map(({ met, text }) => (met ? text : `**missed:** ${text}`));
    return `| ${name} | ${times.join('<br>')} | ${verdicts.join('<br>')} |`;
  });
  return ['| Work | Nanoseconds an item | Result |', '| --- | --- | --- |', ...lines].join('\n');
}

/** Replaces what stands between `<!-- id -->` and `<!-- /id -->` on the performance page. */
export async function writeReport(id, rows) {
  const prettier = await import('prettier');
  const page = readFileSync(PAGE, 'utf8');
  const place = new RegExp(`(<!-- ${id} -->)[^]*(<!-- /${id} -->)`);
  if (!place.test(page)) throw new Error(`docs/performance.md has no <!-- ${id} --> … <!-- /${id} --> to fill.`);
  const filled = page.replace(place, (_, start, end) => `${start}\n\n${table(rows)}\n\n${end}`);
  writeFileSync(PAGE, await prettier.format(filled, { ...(await prettier.resolveConfig(PAGE)), filepath: PAGE }));
  if (id === 'operators') writeFileSync(CHART, drawChart(rows));
}
