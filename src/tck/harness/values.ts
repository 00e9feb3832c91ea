const LONGEST_TEXT = 160;
const MOST_PARTS = 40;

/** Shallow, since an item may lead to any amount of other objects. */
function render(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, LONGEST_TEXT));
  if (typeof value === 'function') return 'function';
  if (!isObject(value) || isError(value) || isBoxed(value) || isText(value)) return String(value);
  if (isBytes(value)) return render(bytesOf(value), depth);
  if (depth === 0) return '…';
  const inner = (part: unknown) => render(part, depth - 1);
  if (Array.isArray(value) || isCollection(value)) {
    return `[${[...value].slice(0, MOST_PARTS).map(inner).join(', ')}]`;
  }
  const keys = Object.keys(value).slice(0, MOST_PARTS);
  return `{${keys.map((key) => `${key}: ${inner(value[key])}`).join(', ')}}`;
}

/** A value as one short line, with no control characters to disturb a terminal. */
export function show(value: unknown): string {
  const text = render(value, 3).replace(/\p{Cc}+/gu, ' ');
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

export const items = (n: number): string => `${n} item${n === 1 ? '' : 's'}`;

/** 0, 1, … up to `length`, excluded. */
export const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function');

/** Goes by name too, since some test runners give each file its own error classes. */
export const isErrorOf = (type: ErrorConstructor, error: unknown): boolean =>
  error instanceof type || (isObject(error) && error.name === type.name);

/** Whether `error` is `original`, or wraps it as a `cause` or among its `errors`. */
export function carries(error: unknown, original: unknown, depth = 8): boolean {
  if (error === original) return true;
  if (depth === 0 || !isObject(error)) return false;
  return [error.cause, error.errors].flat().some((inner) => carries(inner, original, depth - 1));
}

/** Tests for built-in kinds by their tags, since `instanceof` fails across realms, as under Jest. */
const ofKind =
  <Kind>(...kinds: string[]) =>
  (value: unknown): value is Kind =>
    kinds.includes(Object.prototype.toString.call(value).slice(8, -1));

export const isError = ofKind<Error>('Error', 'DOMException');
const isText = ofKind<RegExp | URL | URLSearchParams>('RegExp', 'URL', 'URLSearchParams');
const isBoxed = ofKind<Date>('Date', 'Number', 'String', 'Boolean', 'BigInt');
const isBytes = ofKind<ArrayBuffer | DataView>('ArrayBuffer', 'SharedArrayBuffer', 'DataView');

const isCollection = (value: object): value is Iterable<unknown> => Symbol.iterator in value && 'has' in value;

function bytesOf(value: ArrayBuffer | DataView): number[] {
  const { buffer, byteOffset, byteLength } = ArrayBuffer.isView(value) ? value : new DataView(value);
  return [...new Uint8Array(buffer, byteOffset, byteLength)];
}

/** What an object holds beside its fields. */
function contents(value: object): unknown {
  if (isText(value)) return String(value);
  if (isBytes(value)) return bytesOf(value);
  if (isBoxed(value)) return value.valueOf();
  if (isError(value)) return value.message;
  return isCollection(value) ? [...value] : Array.isArray(value) && value.length;
}

/** Structural equality. `met` holds the pairs already being compared, so that cycles end. */
export function same(a: unknown, b: unknown, met = new Map<object, object[]>()): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  const partners = met.get(a) ?? [];
  if (partners.includes(b)) return true;
  met.set(a, [...partners, b]);
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && same(a[key], b[key], met)) &&
    same(contents(a), contents(b), met)
  );
}
