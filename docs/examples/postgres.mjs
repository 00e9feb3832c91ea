// Exports a table of any size from PostgreSQL to a gzipped CSV file, and loads it back, in flat memory.
//
//   node postgres.mjs export orders.csv.gz
//   node postgres.mjs import orders.csv.gz
//
// It needs the packages pg and pg-cursor, finds the database through PGHOST, PGUSER and the other usual variables, and
// stops cleanly on Ctrl-C. The table:
//
//   CREATE TABLE orders (id bigint PRIMARY KEY, customer text NOT NULL, total numeric NOT NULL, shipped timestamptz);
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Flowable } from 'millrace';
import { readCsv, writeCsv } from 'millrace/node';
import pg from 'pg';
import Cursor from 'pg-cursor';

const BATCH = 1000;
const COLUMNS = ['id', 'customer', 'total', 'shipped'];

/** Takes a connection. If it breaks, its query fails too, so the event needs no other answer. */
async function connect(pool) {
  const client = await pool.connect();
  if (client.listenerCount('error') === 0) client.on('error', () => {});
  return client;
}

/** The rows of a query. Each subscriber gets a connection and a cursor, which fetches a batch only on demand. */
export function queryRows(pool, sql, values = []) {
  return Flowable.generate(
    async () => {
      const client = await connect(pool);
      return { client, cursor: client.query(new Cursor(sql, values)), finished: false };
    },
    async (query, out) => {
      const rows = await query.cursor.read(BATCH);
      query.finished = rows.length === 0;
      if (query.finished) out.onComplete();
      else out.onNext(rows);
    },
    // A connection that is left in the middle of a query is closed; the pool opens another when it needs one.
    ({ client, finished }) => client.release(!finished),
  ).concatMap((rows) => rows, { prefetch: 1 });
}

export function exportOrders(pool, path, { signal } = {}) {
  // As text, since a Date would lose the microseconds.
  const orders = queryRows(pool, 'SELECT id, customer, total, shipped::text FROM orders ORDER BY id');
  // The file is for a database, so its text must stay as it is. For a spreadsheet, leave formulas escaped.
  return writeCsv(path, orders, { columns: COLUMNS, escapeFormulas: false }).toPromise({ signal });
}

/** Loads all of the file or none of it. */
export async function importOrders(pool, path, { signal } = {}) {
  const insert = 'INSERT INTO orders SELECT * FROM json_populate_recordset(NULL::orders, $1)';
  const client = await connect(pool);
  let committed = false;
  let inserting;
  try {
    await client.query('BEGIN');
    await readCsv(path)
      .map((order) => ({ ...order, shipped: order.shipped || null }))
      .buffer(BATCH)
      .forEach((batch) => (inserting = client.query(insert, [JSON.stringify(batch)])), { signal });
    await client.query('COMMIT');
    committed = true;
  } finally {
    // Closing the connection rolls the transaction back.
    await Promise.allSettled([inserting]);
    client.release(!committed);
  }
}

async function main(command, path) {
  const run = new Map(Object.entries({ export: exportOrders, import: importOrders })).get(command);
  if (run === undefined || path === undefined) throw new Error('Usage: node postgres.mjs export|import FILE');
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const pool = new pg.Pool();
  try {
    await run(pool, path, { signal: interrupt.signal });
    console.log(`Done. Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB.`);
  } finally {
    await pool.end();
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  await main(...process.argv.slice(2)).catch((error) => {
    console.error(error.message || error);
    process.exitCode = 1;
  });
}
