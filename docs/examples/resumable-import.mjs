// Loads a CSV file into PostgreSQL so that every row is inserted exactly once, however often the process is killed.
//
//   node resumable-import.mjs payments.csv
//
// Run it again to go on. It needs the package pg, finds the database through PGHOST, PGUSER and the other usual
// variables, and on Ctrl-C commits what it has and stops. The tables:
//
//   CREATE TABLE payments (payer text NOT NULL, amount numeric NOT NULL);
//   CREATE TABLE imports (file text PRIMARY KEY, loaded bigint NOT NULL);
import { resolve } from 'node:path';
import { readCsv, resumable } from 'millrace/node';
import pg from 'pg';

// The update changes nothing, but locks the row and returns it.
const LOADED =
  'INSERT INTO imports VALUES ($1, 0) ON CONFLICT (file) DO UPDATE SET loaded = imports.loaded RETURNING loaded';
const INSERT = 'INSERT INTO payments SELECT * FROM json_populate_recordset(NULL::payments, $1)';

/**
 * A part is one transaction, which also counts the rows that are in. A kill between its COMMIT and the checkpoint's
 * repeats the part, and then `firstIndex` shows which of its rows to pass over.
 */
async function load(client, file, part, firstIndex) {
  await client.query('BEGIN');
  let loaded = Number((await client.query(LOADED, [file])).rows[0].loaded);
  if (loaded < firstIndex) throw new Error(`The database lacks rows of ${file}. Delete the checkpoint, and run again.`);
  await part
    .skip(loaded - firstIndex)
    .buffer(1000)
    .forEach(async (batch) => {
      await client.query(INSERT, [JSON.stringify(batch)]);
      loaded += batch.length;
    });
  await client.query('UPDATE imports SET loaded = $2 WHERE file = $1', [file, loaded]);
  await client.query('COMMIT');
  return loaded;
}

async function main(path) {
  if (path === undefined) throw new Error('Usage: node resumable-import.mjs FILE');
  const stop = new AbortController();
  process.once('SIGINT', () => stop.abort());
  // If the connection breaks, its query fails too, so the event needs no other answer.
  const client = new pg.Client().on('error', () => {});
  await client.connect();
  try {
    const work = (part, { firstIndex }) => load(client, resolve(path), part, firstIndex);
    const options = { checkpoint: `${path}.checkpoint`, maxSize: 10_000, stopSignal: stop.signal };
    console.log(`${await resumable(readCsv(path), work, options).toPromise()} rows are in.`);
  } finally {
    // This rolls back a transaction that is still open.
    await client.end();
  }
}

await main(process.argv[2]).catch((error) => {
  console.error(error.message || error);
  process.exitCode = 1;
});
