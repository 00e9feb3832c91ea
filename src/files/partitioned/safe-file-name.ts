import { createHash } from 'node:crypto';
import { Block } from '../../spill/bytes/block.js';
import { readKey } from '../../spill/keys/read.js';
import { writeKey, type ExternalKey } from '../../spill/keys/write.js';

/** No file system changes these, or takes one for another. */
const PLAIN = /^[a-z0-9][a-z0-9_-]{0,63}$/;
/** What Windows takes for a device, whatever the extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;
/** In characters of up to four bytes, which leaves room for an extension within the usual 255. */
const LONGEST_STEM = 40;
const HASH_DIGITS = 20;

/** A cache, since rows repeat their keys and a hash takes longer than reading a row. */
const recent = new Map<unknown, string>();
const MOST_RECENT = 4096;
const LONGEST_RECENT = 256;

/**
 * Makes of any key a file name that is safe on every system, and differs from that of any other key even where case is
 * ignored. A short string of small letters, digits, `-` and `_` stays as it is; any other key gets a hash added.
 * @example ['texas', '../New York'].map((state) => `${safeFileName(state)}.csv`);
 * @remarks The same key always gives the same name, of at most 200 bytes.
 */
export function safeFileName(key: ExternalKey): string {
  const known = recent.get(key);
  if (known !== undefined) return known;
  if (typeof key === 'string' && PLAIN.test(key) && !DEVICE.test(key)) return key;
  const block = new Block(64);
  writeKey('safeFileName', block, key);
  const hash = createHash('sha256').update(block.bytes.subarray(0, block.length)).digest('hex');
  // A copy, since the key may keep alive a long text that it was cut from.
  const copy = readKey(block, 0, block.length) as ExternalKey;
  const words = textOf(copy).match(/[\p{L}\p{N}]+/gu) ?? ['key'];
  const name = `${[...words.join('-')].slice(0, LONGEST_STEM).join('')}~${hash.slice(0, HASH_DIGITS)}`;
  if (recent.size === MOST_RECENT) recent.clear();
  if (typeof key !== 'object' && block.length <= LONGEST_RECENT) recent.set(copy, name);
  return name;
}

/** The readable part. A date's usual text would depend on the time zone. */
function textOf(key: ExternalKey): string {
  const text = Array.isArray(key) ? key.map(textOf).join(' ') : String(key instanceof Date ? key.toJSON() : key);
  return text.slice(0, 4 * LONGEST_STEM);
}
