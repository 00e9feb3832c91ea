import { gzipSync } from 'node:zlib';
import { Flowable, Hooks } from 'millrace';
import { decodeCsv, decodeJsonArray, decodeJsonLines, decodeLines, encodeLines } from 'millrace/formats';
import { externalSort, readLines } from 'millrace/node';
import { formatReport, verifyOperator, verifyPublisher } from 'millrace/tck';
import { expect, test } from 'vitest';
import { useFolder } from '../support/files.js';

const folder = useFolder();
const QUICK = { seed: 7, runs: 20, settle: () => new Promise(setImmediate) };
const expectPass = (report) => expect(report.ok, formatReport(report)).toBe(true);
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
const framed = (start, each, end) => (source) => Flowable.concat([[start], Flowable.from(source).map(each), [end]]);

test.each([
  ['decodeLines', (source) => decodeLines()(framed('', (n) => `${n}\n`, '')(source)).map(Number), (items) => items],
  [
    'decodeJsonLines',
    (source) => decodeJsonLines()(framed('', (n) => `${n}\n${n}\n`, '')(source)),
    (items) => items.flatMap((n) => [n, n]),
  ],
  [
    'decodeJsonArray',
    (source) => decodeJsonArray()(framed('[', (n) => `${n},`, '9]')(source)),
    (items) => [...items, 9],
  ],
  [
    'decodeCsv',
    (source) => decodeCsv()(framed('a,b\n', (n) => `${n},x\n`, '')(source)).map(({ a }) => +a),
    (items) => items,
  ],
  [
    'encodeLines',
    (source) => decodeLines()(encodeLines()(Flowable.from(source).map(String))).map(Number),
    (items) => items,
  ],
  ['externalSort', externalSort(), ascending],
  ['mergeSorted', (source) => Flowable.mergeSorted([source, [99]]), (items) => [...items, 99]],
])('%s keeps the rules', async (_, operator, model) => {
  // The kit cancels streams that it has failed, and their errors rightly go to the hook.
  const strays = [];
  Hooks.setErrorHandler(({ cause }) => cause.name === 'TestError' || strays.push(cause));
  expectPass(await verifyOperator(operator, { ...QUICK, model }));
  expect(strays).toEqual([]);
});

test('readLines keeps the rules, on plain and gzipped files', async () => {
  let files = 0;
  const createPublisher = (n) => readLines(folder.file(`${files++}`, (files % 2 ? gzipSync : String)('x\n'.repeat(n))));
  const createFailedPublisher = () => readLines(folder.path('missing'));
  const options = { seed: 7, runs: 10, maxElements: 2000, timeout: 20_000, quietPeriod: 5 };
  expectPass(await verifyPublisher({ createPublisher, createFailedPublisher, ...options }));
});
