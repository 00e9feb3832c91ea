import { readParquet } from 'millrace/parquet';
import { formatReport, verifyPublisher } from 'millrace/tck';
import { expect, test } from 'vitest';
import { numbered, written } from '../../parquet/support.js';
import { useFolder } from '../../support/files.js';

const folder = useFolder();

test('readParquet keeps the rules', async () => {
  const maxElements = 100;
  const paths = [];
  for (let n = 0; n <= maxElements; n++)
    paths.push(await written(folder.path(`${n}`), numbered(n), { rowGroupSize: 2 + (n >> 1) }));
  const report = await verifyPublisher({
    createPublisher: (n) => readParquet(paths[n]),
    createFailedPublisher: () => readParquet(folder.path('missing')),
    ...{ maxElements, seed: 7, runs: 10, timeout: 20_000, quietPeriod: 5 },
  });
  expect(report.ok, formatReport(report)).toBe(true);
});
