// A suite's results as tables for users, who are shown what was measured and not what was aimed at.

export const formatTime = (ns) => (ns < 10 ? ns.toFixed(1) : Math.round(ns).toLocaleString('en-US'));

function withUnit(ns) {
  if (ns < 1e4) return `${formatTime(ns)} ns`;
  return ns < 1e7 ? `${formatTime(ns / 1e3)} µs` : `${formatTime(ns / 1e6)} ms`;
}

/** With more cases than this, the libraries get a column each. */
const MOST_LISTED = 8;

const isOurs = (who) => who.startsWith('millrace');
const ourTime = (ns) => ns.millrace ?? ns[Object.keys(ns).find(isOurs)];
const boldIfAhead = (ns, who, text) => (!isOurs(who) && who !== 'loop' && ns[who] < ourTime(ns) ? `**${text}**` : text);

/** A heading that starts with `>` stands over figures, which are aligned to the right. */
function table(headings, rows) {
  const rule = headings.map((heading) => (heading.startsWith('>') ? '--:' : '---'));
  const lines = [headings.map((heading) => heading.replace(/^>/, '')), rule, ...rows];
  return rows.length === 0 ? [] : [lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')];
}

function rowForEachContender(cases) {
  const rows = cases.flatMap(({ name, ns }) =>
    Object.entries(ns).map(([who, time], at) => {
      const ratio = time / ourTime(ns);
      const relative = `${ratio < 10 ? ratio.toFixed(2) : formatTime(ratio)}×`;
      return [at === 0 ? name : '', who, withUnit(time), boldIfAhead(ns, who, relative)];
    }),
  );
  return table(['Work', 'Done by', '>Time an item', '>Relative'], rows);
}

function columnForEachLibrary(cases) {
  const uses = cases.flatMap(({ ns }) => Object.keys(ns));
  const isCommon = (who) => !isOurs(who) && uses.filter((use) => use === who).length > 2;
  const columns = ['millrace', ...new Set(uses.filter(isCommon))];
  const rows = cases.map(({ name, ns }) => [
    name,
    ...columns.map((who) => (who in ns ? boldIfAhead(ns, who, formatTime(ns[who])) : '')),
  ]);
  const isLeft = ([who]) => who === 'millrace' || !columns.includes(who);
  const others = cases
    .map(({ name, ns }) => ({ name, ns: Object.fromEntries(Object.entries(ns).filter(isLeft)) }))
    .filter(({ ns }) => Object.keys(ns).length > 1);
  return [...table(['Nanoseconds an item', ...columns.map((who) => `>${who}`)], rows), ...rowForEachContender(others)];
}

/** A check's text without its targets, with a line for each finding. */
function findings(text) {
  return text
    .replace(/ \(target[^)]*\)|; target[^)]*(?=\))/g, '')
    .split(/; |, (?=with )/)
    .flatMap((finding) => (finding.length > 80 ? finding.split(/, |(?<=:) /) : finding))
    .map((line) => line.replace(/--[\w=-]+/g, '`$&`'))
    .join('<br>');
}

/** A row is a case, `{ name, ns }`, or a check, `{ name, text }`. */
export function tablesOf(rows) {
  const cases = rows.filter((row) => 'ns' in row);
  const checks = rows.filter((row) => 'text' in row).map(({ name, text }) => [name, findings(text)]);
  const times = cases.length > MOST_LISTED ? columnForEachLibrary(cases) : rowForEachContender(cases);
  return [...times, ...table(['Measured', 'Result'], checks)].join('\n\n');
}
