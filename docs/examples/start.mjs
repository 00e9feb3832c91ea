// npm start            cleans, joins and splits a month of flights in a small heap
// npm start -- FILE    profiles CSV, JSON Lines, JSON, Parquet or text files of your own
import { parseArgs } from 'node:util';
import { flights } from './start/flights.mjs';
import { filesOf } from './start/inputs.mjs';
import { profile } from './start/profile.mjs';
import { printable } from './start/terminal.mjs';

const USAGE = `npm start                      clean, join and split a month of flights
npm start -- FILE [OPTIONS]    profile a file; - is standard input

FILE may be packed with gzip, zstd or zip. It may also be a folder, a pattern in
quotes, or several files of one format.

  --format NAME       csv, jsonl, json, parquet or text (default: by the name)
  --entry NAME        the member to read in a zip archive
  --encoding NAME     such as windows-1252 (default: UTF-8 or UTF-16)
  --delimiter TEXT    what stands between CSV cells (default: detected)
  --header BOOLEAN    whether the first CSV row names the columns
  --quotes false      a " in a CSV cell is a character like any other
  --skipLines N       lines above the CSV header (default: detected)
  --maxRecordLength N the most characters in a record
  --onBadRecord skip  count bad records, and go on`;

const FLAGS = [
  'format',
  'entry',
  'encoding',
  'delimiter',
  'header',
  'quotes',
  'skipLines',
  'maxRecordLength',
  'onBadRecord',
];

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { help: { type: 'boolean' }, ...Object.fromEntries(FLAGS.map((flag) => [flag, { type: 'string' }])) },
  });
  if (values.help) return console.log(USAGE);
  if (positionals.length === 0 && Object.keys(values).length === 0) return flights();
  if (positionals.length === 0) throw new Error('Give a file.');
  // npm runs scripts in the package's folder, and leaves the user's in INIT_CWD.
  const typedIn = process.env.npm_lifecycle_event === 'start' ? process.env.INIT_CWD : undefined;
  const files = await Promise.all(positionals.map((argument) => filesOf(argument, typedIn ?? process.cwd())));
  return profile(files.flat(), values);
}

// A reader such as `head` may leave before the table ends.
process.stdout.on('error', (error) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await main();
} catch (error) {
  console.error(`${printable(error.message)} (For the options: npm start -- --help)`);
  process.exitCode = 1;
}
