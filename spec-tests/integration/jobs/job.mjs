// A job with every kind of output, for the tests to kill. `folder` holds its inputs, and gets all that it writes.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { glob, readCsv, resumable, writeCsv, writeJsonLines, writePartitioned } from 'millrace/node';

/** Rows with the ids from 0, in a plain file and a gzipped one, and a bad line after every 97th. */
export function prepare(folder, count) {
  const line = (id) => `${id};"Zoë\n${id % 3}"\r\n${id % 97 === 1 ? 'bad\r\n' : ''}`;
  const table = (from) => `id;name\r\n${Array.from({ length: count / 2 }, (_, at) => line(from + at)).join('')}`;
  mkdirSync(join(folder, 'in'), { recursive: true });
  writeFileSync(join(folder, 'in/1.csv'), table(0));
  writeFileSync(join(folder, 'in/2.csv.gz'), gzipSync(table(count / 2)));
  writeFileSync(join(folder, 'log.csv'), 'old,id\n1,\n');
}

async function price(row) {
  if (row.id % 89 === 2) throw new Error('no price');
  return { ...row, total: 2 * row.id };
}

/** If `effects` is given, it gets a line for each item that the work sees, and for the end of each part. */
export function runJob(folder, { effects, ...options }) {
  const at = (name) => join(folder, name);
  const note = (...entry) => effects && appendFileSync(effects, `${JSON.stringify(entry)}\n`);
  const rows = readCsv(glob(at('in/*')), {
    rejects: (bad) =>
      writeJsonLines(
        at('unread.jsonl'),
        bad.map(({ item, error }) => [item, error.line]),
      ),
  });

  async function work(part, { state = 0, output, number, firstIndex }) {
    let count = 0;
    const priced = await part
      .doOnNext((row) => note(number, firstIndex, count++, Number(row.id)))
      .doOnComplete(() => note(number, firstIndex, count, 'end'))
      .mapAsync(price, { concurrency: 8, rejects: (bad) => writeJsonLines(output(at('failed.jsonl')), bad) })
      .toList()
      .toPromise();
    await writeCsv(output(at('priced.csv.gz')), priced).toPromise();
    await writeCsv(
      output(at('log.csv')),
      priced.map(({ id }) => ({ id })),
      { append: true },
    ).toPromise();
    await writePartitioned(output(at('by')), priced, ({ id }) => `${id % 2}/rows.csv`, writeCsv).toPromise();
    return priced.reduce((sum, { total }) => sum + total, state);
  }

  return resumable(rows, work, { checkpoint: at('job'), ...options }).toPromise();
}
