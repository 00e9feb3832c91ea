// An object lists keys like "2021" first and in ascending order, whatever order they were given in. So the order of a
// file's columns travels beside its rows, where nothing but the writers can see it: they stay plain objects.

/** A base class whose constructor gives `this` away, so that its subclass adds a private field to any object. */
class ReturnsArgument {
  constructor(row: object) {
    return row;
  }
}

class ColumnOrderField extends ReturnsArgument {
  readonly #order: readonly string[];

  constructor(row: object, order: readonly string[]) {
    super(row);
    this.#order = order;
  }

  static of(row: object): readonly string[] | undefined {
    return #order in row ? row.#order : undefined;
  }
}

/** The columns of the file that a row was read from, if its keys do not show them. */
export const orderOf = (row: object): readonly string[] | undefined => ColumnOrderField.of(row);

/** Notes on a new row what `orderOf` is to give. */
export function withOrder<R extends object>(row: R, order: readonly string[]): R {
  new ColumnOrderField(row, order);
  return row;
}

const isIndex = (name: string): boolean => /^(?:0|[1-9]\d{0,9})$/.test(name) && Number(name) < 2 ** 32 - 1;

/** The latest headers that objects cannot keep in order, newest first. A copy like `{ ...row }` is known by its names. */
let remembered: readonly (readonly string[])[] = [];
const MOST_REMEMBERED = 8;
/** The last answer of `keysOf`, since rows come in runs of one shape. */
let latest: { own: string[]; order: readonly string[] | undefined; keys: readonly string[] } | undefined;

export const areSame = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name, at) => name === b[at]);

/** Remembers a header if it has integer names, which an object would reorder, and says whether it has. */
export function remember(names: readonly string[]): boolean {
  if (!names.some(isIndex)) return false;
  remembered = [names, ...remembered.filter((other) => !areSame(other, names))].slice(0, MOST_REMEMBERED);
  latest = undefined;
  return true;
}

/** The remembered header that has all of the integer keys, and the most of the others. */
function originOf(keys: readonly string[]): readonly string[] | undefined {
  const [moved, others] = [keys.filter(isIndex), keys.filter((key) => !isIndex(key))];
  const likeness = (names: readonly string[]): number => {
    const known = new Set(names);
    const shared = others.filter((key) => known.has(key)).length;
    return moved.every((key) => known.has(key)) && (shared > 0 || moved.length === names.length) ? shared + 1 : 0;
  };
  const scores = remembered.map(likeness);
  return scores.some(Boolean) ? remembered[scores.indexOf(Math.max(...scores))] : undefined;
}

/** Puts each integer key back after the name that it follows in `order`. The other keys keep their order. */
function arranged(keys: readonly string[], order: readonly string[]): string[] {
  const present = new Set(keys);
  const names = order.filter((name) => present.has(name));
  const groups = new Map<string, string[]>();
  let group: string[] = [];
  const first = group;
  for (const name of names) {
    if (isIndex(name) || groups.size === 0) group.push(name);
    else group = [name];
    if (!isIndex(name)) groups.set(name, group);
  }
  const placed = new Set(names);
  const named = keys.filter((key) => !isIndex(key)).flatMap((key) => groups.get(key) ?? [key]);
  return [...(groups.size === 0 ? first : []), ...named, ...keys.filter((key) => isIndex(key) && !placed.has(key))];
}

/** As `Object.keys`, but in the order of the file that the row, or the row that it is a copy of, was read from. */
export function keysOf(row: object, own = Object.keys(row)): readonly string[] {
  if (own.length === 0 || !isIndex(own[0])) return own;
  const order = orderOf(row);
  if (latest === undefined || latest.order !== order || !areSame(latest.own, own)) {
    const origin = order ?? originOf(own);
    latest = { own, order, keys: origin === undefined ? own : arranged(own, origin) };
  }
  return latest.keys;
}

/** The record itself, or a view of it that `JSON.stringify` writes in the order of `keysOf`. */
export function inColumnOrder(record: unknown): unknown {
  if (remembered.length === 0 || typeof record !== 'object' || record === null) return record;
  if (Object.getPrototypeOf(record) !== Object.prototype) return record;
  const own = Object.keys(record);
  const keys = keysOf(record, own);
  return areSame(keys, own) ? record : new Proxy({ ...record }, { ownKeys: () => [...keys] });
}
