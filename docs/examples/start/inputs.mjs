import { open, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { glob } from 'millrace/node';
import { convertPathToPattern } from 'tinyglobby';

const NAMES = { csv: /\.(csv|tsv|tab|psv)$/i, jsonl: /\.(jsonl|ndjson)$/i, json: /\.json$/i, parquet: /\.parquet$/i };
const PACKING = /(\.(gz|zst|zstd|zip))+$/i;

/** The files that an argument stands for: itself, those in a folder, or those that match a pattern. */
export async function filesOf(argument, folder) {
  if (argument === '-') return [argument];
  const path = resolve(folder, argument);
  const found = await stat(path).catch(() => undefined);
  const matches = (pattern) => glob(pattern).toList().toPromise();
  // Names such as _SUCCESS are the marks that Spark and its like leave beside their parts.
  if (found?.isDirectory()) return matches(`${convertPathToPattern(path)}/**/[^_]*`);
  if (found !== undefined || !/[*?[{]/.test(argument)) return [path];
  return matches(argument.startsWith('/') ? argument : `${convertPathToPattern(folder)}/${argument}`);
}

/** The one format of all the files. */
export async function formatOf(files, entry) {
  const firstOf = new Map();
  for (const file of files.toReversed()) firstOf.set(await formatOfOne(file, entry), file);
  if (firstOf.size === 1) return [...firstOf.keys()][0];
  const kinds = [...firstOf].map(([format, file]) => `${file} is ${format}`).join(', ');
  throw new Error(`The files are not of one format: ${kinds}. Give a pattern, in quotes, or --format.`);
}

async function formatOfOne(file, entry) {
  const byName = (name) => Object.keys(NAMES).find((format) => NAMES[format].test(name.replace(PACKING, '')));
  return byName(entry ?? file) ?? (await byContent(file, byName)) ?? 'text';
}

/** Parquet is known by its first bytes, and a zip archive by its members' names, which stand at its end. */
async function byContent(file, byName) {
  const found = await stat(file).catch(() => undefined);
  if (file === '-' || !found?.isFile()) return undefined;
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
  if (buffer.toString('latin1') === 'PAR1') return 'parquet';
  if (buffer.toString('latin1') !== 'PK\x03\x04') return undefined;
  return (await membersOf(file)).map(byName).find(Boolean);
}

/** A damaged archive has none here, and is left for the reader to describe. */
async function membersOf(file) {
  const { default: yauzl } = await import('yauzl');
  return new Promise((done) => {
    const names = [];
    yauzl.open(file, (error, zip) => {
      if (error) return done(names);
      zip.on('entry', ({ fileName }) => names.length < 100 && names.push(fileName));
      zip.on('close', () => done(names)).on('error', () => done(names));
    });
  });
}
