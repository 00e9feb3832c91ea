import { shareOf } from './shape.js';

// Recognises codes and measures, which have no `CellKind`, by a spelling like that of the cells below them.

const shapeOf = (text: string): string =>
  text
    .slice(0, 100)
    .replace(/\d+(?:[\s'’]\d{3})*/g, '0')
    .replace(/\p{L}+/gu, 'a');

const patternOf = (text: string): string =>
  text
    .replace(/\d/g, '0')
    .replace(/\p{Lu}/gu, 'A')
    .replace(/\p{Ll}/gu, 'a');

const extensionOf = (text: string): string | undefined => /\w(\.[a-z]\w{1,3})$/i.exec(text.slice(-6))?.[1];

/** Whether two cells could be the first of a sorted list of abbreviations. */
export const mayStartList = (first: string, second: string): boolean =>
  /^[A-Z]{2,5}$/.test(first) && patternOf(second.slice(0, 6)) === patternOf(first) && first[0] === second[0];

/** Whether `top` is a measure like the cells below, such as `12kg` or `A001`. Those are seldom column names. */
export function isMeasureAmong(top: string, below: readonly string[]): boolean {
  const isCoded = /^\W*\d|\s\d{4}/.test(top) || (below.length > 1 && /\d{3}/.test(top));
  return isCoded && shareOf(below, (text) => shapeOf(text) === shapeOf(top)) >= 0.8;
}

/** Whether `top` is a code like the cells below, such as `Jan-20`, `a.png` or `AD`. It could still be a name. */
export function isCodeAmong(top: string, below: readonly string[]): boolean {
  const extension = extensionOf(top);
  if (extension !== undefined) return below.every((text) => extensionOf(text) === extension);
  if (top.length > 20 || below.some((text) => text.length > 20 || patternOf(text) !== patternOf(top))) return false;
  if (/\d.*\d/.test(top)) return !/^\p{L}*\p{Ll}[\d_]+$/u.test(top);
  const isSorted = below.every((text, at) => text > (at === 0 ? top : below[at - 1]));
  return below.length > 2 && isSorted && mayStartList(top, below[0]);
}
