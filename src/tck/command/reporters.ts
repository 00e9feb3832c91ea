import { formatReport, type Report, type TestResult } from '../report.js';

type Reporter = (report: Report, file: string) => string;

const firstLine = (text: string): string => text.split('\n', 1)[0];

/** XML has no way to write most control characters, or half of a surrogate pair. */
const xml = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);

function testCase({ rule, name, status, message = '' }: TestResult, file: string): string {
  const open = `    <testcase classname="${xml(file)}" name="${xml(name)}"`;
  if (status === 'passed') return `${open}/>`;
  const outcome =
    status === 'skipped'
      ? `<skipped message="${xml(message)}"/>`
      : `<failure type="rule ${rule}" message="${xml(firstLine(message))}">${xml(message)}</failure>`;
  return `${open}>\n      ${outcome}\n    </testcase>`;
}

const junit: Reporter = ({ results, seed }, file) => {
  const total = (wanted: string) => results.filter(({ status }) => status === wanted).length;
  const totals = `tests="${results.length}" failures="${total('failed')}" errors="0" skipped="${total('skipped')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="millrace-tck" ${totals}>`,
    `  <testsuite name="${xml(file)}" ${totals}>`,
    `    <properties><property name="seed" value="${seed}"/></properties>`,
    ...results.map((result) => testCase(result, file)),
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
};

function testPoint({ rule, name, status, message = '' }: TestResult, at: number): string {
  const point = `ok ${at + 1} - ${name}`;
  if (status === 'passed') return point;
  if (status === 'skipped') return `${point} # SKIP ${message.replace(/[\s\p{Cc}]+/gu, ' ').replace(/[\\#]/g, '\\$&')}`;
  const lines = message.split(/\r\n?|[\n\u2028\u2029]/).map((line) => `    ${line}`);
  return [`not ${point}`, '  ---', `  rule: '${rule}'`, '  message: |-', ...lines, '  ...'].join('\n');
}

const tap: Reporter = ({ results, seed }) =>
  ['TAP version 13', `1..${results.length}`, ...results.map(testPoint), `# seed ${seed}`].join('\n');

const json: Reporter = (report) => JSON.stringify(report, null, 2);

export const REPORTERS = new Map<string, Reporter>(Object.entries({ text: formatReport, json, junit, tap }));
