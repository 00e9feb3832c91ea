import { strictJson } from '../formats/json/to-json.js';
import * as check from '../protocol/checks.js';
import { describe } from '../protocol/errors.js';
import { kindOf } from '../protocol/kind.js';
import * as checkNats from './checks.js';
import { ID_HEADER, type Header, type Outgoing } from './publication.js';

const NAME = 'writeJetStream';

const isPayload = (value: unknown): value is Uint8Array | string =>
  typeof value === 'string' || kindOf(value) === 'Uint8Array';
const checkPayload = check.rule('the data', 'a string or a Uint8Array', isPayload);

interface MessageOptions<T> {
  subject: string | ((item: T) => string);
  id?: (item: T, index: number) => string | number;
  encode?: (item: T) => Uint8Array | string;
  headers?: (item: T) => Readonly<Record<string, string>>;
}

/** Makes one subscription's messages from its items. */
export function messageMaker<T>({ subject, id, encode, headers }: MessageOptions<T>): (item: T) => Outgoing {
  const prefix = crypto.randomUUID();
  let count = 0;
  return (item) => {
    const index = count++;
    const of = ` of item ${index}`;
    const to = typeof subject === 'string' ? subject : checkNats.subject(NAME, subject(item), `the subject${of}`);
    const chosen = id && String(checkNats.id(NAME, id(item, index), `the id${of}`));
    const data = encode ? checkPayload(NAME, encode(item), `the data${of}`) : toPayload(item, index);
    const all = headers ? toHeaders(headers(item), of) : [];
    const others = all.filter(([name]) => name !== ID_HEADER);
    return { subject: to, data, id: idAmong(all, chosen, of) ?? `${prefix}.${index}`, headers: others };
  };
}

function toPayload(item: unknown, index: number): Uint8Array | string {
  if (isPayload(item)) return item;
  if (kindOf(item) === 'ArrayBuffer') return new Uint8Array(item as ArrayBuffer);
  if (ArrayBuffer.isView(item)) return new Uint8Array(item.buffer, item.byteOffset, item.byteLength);
  try {
    return strictJson(item);
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new TypeError(`${NAME}: item ${index} cannot be sent: ${reason}. Give \`encode\`.`, { cause });
  }
}

function toHeaders(fields: Readonly<Record<string, string>>, of: string): Header[] {
  return Object.entries(checkNats.headers(NAME, fields, `the headers${of}`)).map(([name, value]) => [
    checkNats.headerName(NAME, name, `a header's name${of}`),
    checkNats.headerValue(NAME, value, `the header ${name}${of}`),
  ]);
}

/** The id that the user has given, by the option or as a header. */
function idAmong(headers: Header[], chosen: string | undefined, of: string): string | undefined {
  const [name, given] = headers.find(([name]) => name.toLowerCase() === ID_HEADER.toLowerCase()) ?? [];
  if (given === undefined || given === chosen) return chosen;
  if (chosen === undefined) return checkNats.id(NAME, given, `the header ${name}${of}`);
  const what = `the id${of} is ${describe(chosen)}, but its header ${name} is ${describe(given)}`;
  throw new TypeError(`${NAME}: ${what}. A message has one id: leave out \`id\` or that header.`);
}
