import { openSync, closeSync, writeSync } from 'node:fs';
import { stat, utimes } from 'node:fs/promises';
import { glob, resumable, writePartitioned } from 'millrace/node';
import { PreciseDate, readParquet, writeParquet } from 'millrace/parquet';
import { expect, test } from 'vitest';
import { all, useFolder } from '../../support/files.js';
import { numbered, written } from '../../parquet/support.js';

const folder = useFolder();

test('a job goes on inside a row group, and does not read the groups before it', async () => {
  const input = await written(folder.path('in'), numbered(30), { rowGroupSize: 10 });
  await utimes(input, 1, 1);
  const job = (crashAt) =>
    resumable(
      readParquet(input),
      (part, { output, number }) => {
        if (number === crashAt) throw new Error('crash');
        return writeParquet(output(folder.path(`out-${number}.parquet`)), part);
      },
      { checkpoint: folder.path('job'), maxSize: 7 },
    ).toPromise();
  await expect(job(3)).rejects.toThrow('crash');

  const file = openSync(input, 'r+');
  writeSync(file, Buffer.alloc(20, 0xff), 0, 20, 4);
  closeSync(file);
  await utimes(input, 1, 1);
  await expect(all(readParquet(input))).rejects.toThrow(/damaged/);
  await job(0);
  expect(await all(readParquet(glob(folder.path('out-*'))))).toEqual(numbered(30));
});

test('one file for all parts is refused with the cure', async () => {
  const path = folder.path('out.parquet');
  const options = { checkpoint: folder.path('job'), maxSize: 2 };
  const job = resumable(numbered(5), (part, { output }) => writeParquet(output(path), part), options);
  await expect(job.toPromise()).rejects.toThrow(/Give each part a file of its own/);
  await expect(stat(path)).rejects.toMatchObject({ code: 'ENOENT' });
});

test('writes partitions, with values that stay exact on the way through the disk', async () => {
  const rows = numbered(200).map(({ n }) => ({
    n: BigInt(n),
    at: new PreciseDate(BigInt(n + 1)),
    tags: new Map([['a', n]]),
  }));
  const nameOf = ({ n }) => `${n % 3n}.parquet`;
  await writePartitioned(folder.path('parts'), rows, nameOf, writeParquet, { memory: 4096, maxOpen: 2 }).toPromise();
  const ones = await all(readParquet(folder.path('parts/1.parquet')));
  expect(ones).toEqual(rows.filter(({ n }) => n % 3n === 1n));
  expect(ones.map(({ at }) => at.nanoseconds)).toEqual(ones.map(({ n }) => Number(n) + 1));
});
