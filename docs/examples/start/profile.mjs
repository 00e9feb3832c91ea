import { createHash } from 'node:crypto';
import { BiFlowable } from 'millrace';
import { readCsv, readJsonArray, readJsonLines, readLines } from 'millrace/node';
import { printable, printTable, Progress, whole } from './terminal.mjs';

const FORMATS = {
  csv: { read: readCsv, unit: 'rows', names: /\.(csv|tsv|tab|psv)$/i },
  jsonl: { read: readJsonLines, unit: 'records', names: /\.(jsonl|ndjson)$/i },
  json: { read: readJsonArray, unit: 'elements', names: /\.json$/i },
  text: { read: readLines, unit: 'lines', names: /$/ },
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
    const text = typeof value === 'object' ? JSON.stringify(value) : String(value).trim();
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

export async function profile(path, { format, ...flags }) {
  format ??= Object.keys(FORMATS).find((name) => FORMATS[name].names.test(path.replace(/\.gz$/i, '')));
  if (!Object.hasOwn(FORMATS, format)) throw new Error(`--format must be one of ${Object.keys(FORMATS).join(', ')}.`);
  const { read, unit } = FORMATS[format];
  const progress = new Progress(unit);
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

  const records = read(path, readerOptions(flags, skip)).meter(progress.report, { every: 100 });
  const rows = await BiFlowable.from(records.concatMap(fieldsOf, { prefetch: 32 }))
    .map1(bounded)
    .reduceByKeyWith(
      () => new Field(),
      (field, value) => field.add(value),
    )
    .biMap((name, field) => [name.description ?? name, ...field.cells])
    .toList()
    .toPromise();

  if (rows.length > 0) printTable(['Field', 'Filled', 'Distinct', 'Range or example'], rows, [0, 3]);
  if (bad.count > 0)
    console.log(`Bad records skipped: ${whole(bad.count)}. The first: ${printable(bad.first.message)}`);
  console.log(progress.summary);
}
