import { createHash } from 'node:crypto';
import { BiFlowable } from 'millrace';
import { progress, readCsv, readJsonArray, readJsonLines, readLines } from 'millrace/node';
import { readParquet, sniffParquet } from 'millrace/parquet';
import { formatOf } from './inputs.mjs';
import { printable, printTable, summaryOf, whole } from './terminal.mjs';

const FORMATS = {
  csv: { read: readCsv, unit: 'rows' },
  jsonl: { read: readJsonLines, unit: 'records' },
  json: { read: readJsonArray, unit: 'elements' },
  parquet: { read: readParquet, unit: 'rows' },
  text: { read: readLines, unit: 'lines' },
};

// Limits that keep the memory flat, whatever the file holds.
const [MOST_FIELDS, MOST_DISTINCT, LONGEST_VALUE] = [200, 1000, 200];
const OTHER_FIELDS = Symbol('(other fields)');
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** What is known of one field. */
class Field {
  filled = 0;
  numbers = 0;
  least = Infinity;
  most = -Infinity;
  distinct = new Set();

  add(value) {
    const text = textOf(value);
    if (text === '') return this;
    this.filled++;
    this.example ??= abridged(text);
    if (this.distinct.size <= MOST_DISTINCT && !this.distinct.has(text)) this.distinct.add(abridged(text));
    if (this.numbers === this.filled - 1 && NUMBER.test(text)) {
      this.numbers++;
      this.least = Math.min(this.least, Number(text));
      this.most = Math.max(this.most, Number(text));
    }
    return this;
  }

  get cells() {
    const { filled, numbers, least, most, distinct, example = '' } = this;
    const kinds = distinct.size > MOST_DISTINCT ? `over ${whole(MOST_DISTINCT)}` : whole(distinct.size);
    return [whole(filled), kinds, filled > 0 && numbers === filled ? `${least} to ${most}` : example];
  }
}

function textOf(value) {
  if (typeof value !== 'object') return String(value).trim();
  return value instanceof Date ? value.toISOString() : JSON.stringify(value, jsonFor);
}

/** Parquet has values that JSON lacks. */
function jsonFor(_, value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return typeof value === 'bigint' ? String(value) : value instanceof Map ? [...value] : value;
}

/** A copy, since a part of a line would keep all of it in memory. A long value is known by its start and its hash. */
function abridged(text) {
  if (text.length <= LONGEST_VALUE) return structuredClone(text);
  return structuredClone(text.slice(0, LONGEST_VALUE)) + createHash('sha1').update(text).digest('hex');
}

function readerOptions({ header, quotes, skipLines, maxRecordLength, onBadRecord, ...others }, skip) {
  if (![undefined, 'skip'].includes(onBadRecord)) throw new Error('--onBadRecord can only be skip.');
  const typed = (text) => (text === 'true' ? true : text === 'false' ? false : NUMBER.test(text) ? Number(text) : text);
  const options = {
    ...others,
    header: typed(header),
    quotes: typed(quotes),
    skipLines: typed(skipLines),
    maxRecordLength: typed(maxRecordLength),
    onBadRecord: onBadRecord && skip,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export async function profile(files, { format, ...flags }) {
  format ??= await formatOf(files, flags.entry);
  if (!Object.hasOwn(FORMATS, format)) throw new Error(`--format must be one of ${Object.keys(FORMATS).join(', ')}.`);
  const { read, unit } = FORMATS[format];
  const bad = { count: 0, first: undefined };
  const skip = (error) => bad.count++ === 0 && (bad.first = error);

  const names = new Set();
  const bounded = (name) => (names.has(name) || (names.size < MOST_FIELDS && names.add(name)) ? name : OTHER_FIELDS);
  function fieldsOf(record) {
    if (format === 'text')
      return [
        ['line', record],
        ['length', record.length],
      ];
    if (typeof record !== 'object') return [['value', record]];
    return Object.entries(record).map(([name, value]) => [name, value ?? '']);
  }

  let reading;
  const records = read(files.length === 1 ? files[0] : files, readerOptions(flags, skip))
    .meter((latest) => (reading = latest))
    .compose((all) => (process.stderr.isTTY ? all.compose(progress({ unit })) : all));
  const rows = await BiFlowable.from(records.concatMap(fieldsOf, { prefetch: 32 }))
    .map1(bounded)
    .reduceByKeyWith(
      () => new Field(),
      (field, value) => field.add(value),
    )
    .biMap((name, field) => [name.description ?? name, ...field.cells])
    .toList()
    .toPromise();

  const header = ['Field', 'Filled', 'Distinct', 'Range or example'];
  if (format === 'parquet') {
    const { schema } = await sniffParquet(files[0]).toPromise();
    const typeOf = (name) => (typeof schema[name] === 'object' ? Object.keys(schema[name])[0] : (schema[name] ?? ''));
    header.push('Type');
    for (const row of rows) row.push(typeOf(row[0]));
  }
  if (rows.length > 0) printTable(header, rows, [0, 3, 4]);
  if (bad.count > 0)
    console.log(`Bad records skipped: ${whole(bad.count)}. The first: ${printable(bad.first.message)}`);
  console.log(summaryOf(reading, unit));
}
