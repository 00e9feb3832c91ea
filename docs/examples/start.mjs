// npm start            streams a million wildlife-strike reports through a slow sink
// npm start -- FILE    profiles a CSV, JSON Lines, JSON or text file of your own
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { profile } from './start/profile.mjs';
import { printable } from './start/terminal.mjs';
import { wildlifeStrikes } from './start/wildlife-strikes.mjs';

const USAGE = `npm start                      stream a million wildlife-strike reports
npm start -- FILE [OPTIONS]    profile a file, which may be gzipped; - is standard input

  --format NAME       csv, jsonl, json or text (default: by the file's name)
  --encoding NAME     such as windows-1252 (default: UTF-8 or UTF-16)
  --delimiter TEXT    what stands between CSV cells (default: detected)
  --header BOOLEAN    whether the first CSV row names the columns
  --quotes false      a " in a CSV cell is a character like any other
  --skipLines N       lines above the CSV header (default: detected)
  --maxRecordLength N the most characters in a record
  --onBadRecord skip  count bad records, and go on`;

const FLAGS = ['format', 'encoding', 'delimiter', 'header', 'quotes', 'skipLines', 'maxRecordLength', 'onBadRecord'];

function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { help: { type: 'boolean' }, ...Object.fromEntries(FLAGS.map((flag) => [flag, { type: 'string' }])) },
  });
  const [file] = positionals;
  if (values.help) return console.log(USAGE);
  if (positionals.length === 0 && Object.keys(values).length === 0) return wildlifeStrikes();
  if (positionals.length !== 1) throw new Error('Give one file.');
  // npm runs scripts in the package's folder, and leaves the user's in INIT_CWD.
  const typedIn = process.env.npm_lifecycle_event === 'start' ? process.env.INIT_CWD : undefined;
  return profile(file === '-' ? file : resolve(typedIn ?? '.', file), values);
}

// A reader such as `head` may leave before the table ends.
process.stdout.on('error', (error) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await main();
} catch (error) {
  console.error(`${printable(error.message)} (For the options: npm start -- --help)`);
  process.exitCode = 1;
}
