import * as check from '../../protocol/checks.js';
import { escaped } from './formulas.js';

export const NAMES = check.rule(
  'the names',
  'an array of different strings',
  (names) =>
    Array.isArray(names) &&
    names.length > 0 &&
    names.every((name) => typeof name === 'string') &&
    new Set(names).size === names.length,
);

/** What a column without a name is called. */
export const nameAt = (at: number): string => `column_${at + 1}`;

/** Trims a header's names, calls an empty one `column_3` after its place, and the second `a` `a_2`. */
export function columnNames(header: readonly string[]): string[] {
  const trimmed = header.map((name) => name.trim());
  const given = new Set(trimmed);
  const used = new Set<string>();
  const counts = new Map<string, number>();
  return trimmed.map((own, at) => {
    const base = own || nameAt(at);
    let name = base;
    let count = counts.get(base) ?? 1;
    while (used.has(name) || (name !== own && given.has(name))) name = `${base}_${++count}`;
    counts.set(base, count);
    used.add(name);
    return name;
  });
}

/** A file's column names, with each that is one of `keys` in its written form (escaped, trimmed) put back as that key. */
export function namedByKeys(names: readonly string[], keys: readonly string[]): string[] {
  const others = keys.filter((key) => !names.includes(key));
  const keyOf = (name: string): string | undefined =>
    others.find((key) => key.trim() === name || escaped(key).trim() === name);
  return names.map((name) => (keys.includes(name) ? name : (keyOf(name) ?? name)));
}
