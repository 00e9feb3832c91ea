import { decodeCsv, encodeCsv } from 'millrace/formats';
import { bytesOf, outcome, recordsOf } from '../support.js';

export const read = (text, options?) => recordsOf(decodeCsv(options), text);
export const fault = (text, options?) => outcome(decodeCsv(options), text).error;
export const write = async (rows, options?) => String(await bytesOf(encodeCsv(options), rows));

/** Rows as lines of cells, with the names on top if they have any. */
export const gridOf = (rows) => [...(Array.isArray(rows[0]) ? [] : [Object.keys(rows[0])]), ...rows.map(Object.values)];
