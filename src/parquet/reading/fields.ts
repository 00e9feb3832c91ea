import type { SchemaTree } from 'hyparquet/src/types.js';
import { ParquetFault } from '../error.js';
import type { ParquetType } from '../types.js';
import type { LeafReader } from './leaf.js';
import type { Levels } from './pages.js';

// Nested values are put together from their leaves' levels. The library's own assembly is not used, since it makes
// every map's keys strings, and decodes a whole row group at once.

/** Reads a column, or a nested part of one. */
export interface FieldReader {
  readonly type: ParquetType;
  readonly leaves: readonly LeafReader[];
  read(): unknown;
}

export type LeafField = (node: SchemaTree, max: Levels) => FieldReader;

const isA = ({ element }: SchemaTree, type: string): boolean =>
  element.converted_type === type || element.logical_type?.type === type;

const isRepeated = (node: SchemaTree): boolean => node.element.repetition_type === 'REPEATED';

const deeper = ({ definition, repetition }: Levels, repeated: boolean): Levels => ({
  definition: definition + 1,
  repetition: repetition + Number(repeated),
});

/** `above` are the levels of the node's parent. */
export function fieldOf(node: SchemaTree, above: Levels, leaf: LeafField): FieldReader {
  if (node.element.repetition_type === 'REQUIRED') return contentOf(node, above, leaf);
  const levels = deeper(above, isRepeated(node));
  const content = contentOf(node, levels, leaf);
  if (isRepeated(node)) return list(content, levels);
  return node.children.length === 0 ? content : optional(content, levels);
}

/** The node's value, given that it is there. */
function contentOf(node: SchemaTree, levels: Levels, leaf: LeafField): FieldReader {
  const { children } = node;
  if (children.length === 0) return leaf(node, levels);
  if (isA(node, 'VARIANT'))
    throw new ParquetFault('a VARIANT cannot be read here. Give columns without it.', node.path.join('.'));

  if (children.length === 1 && isRepeated(children[0])) {
    const [{ children: parts, element }] = children;
    const inner = deeper(levels, true);
    const part = (at: number): FieldReader => fieldOf(parts[at], inner, leaf);
    if ((isA(node, 'MAP') || isA(node, 'MAP_KEY_VALUE')) && parts.length === 2) return map(part(0), part(1), inner);
    // The format's rules for older files, in which the repeated field is itself the element.
    const isElement =
      parts.length !== 1 || isRepeated(parts[0]) || ['array', `${node.element.name}_tuple`].includes(element.name);
    if (isA(node, 'LIST') || isA(node, 'MAP'))
      return isElement ? fieldOf(children[0], levels, leaf) : list(part(0), inner);
  }
  return struct(children.map((child) => [child.element.name, fieldOf(child, levels, leaf)]));
}

/** Says whether a field is there. If it is not, each of its leaves has one entry for that, which is taken. */
function isThere(leaves: readonly LeafReader[], levels: Levels): boolean {
  if (leaves[0].definition >= levels.definition) return true;
  for (const leaf of leaves) leaf.read();
  return false;
}

function optional(content: FieldReader, levels: Levels): FieldReader {
  return { ...content, read: () => (isThere(content.leaves, levels) ? content.read() : null) };
}

function list(element: FieldReader, levels: Levels): FieldReader & { read(): unknown[] } {
  const { leaves } = element;
  return {
    type: { list: element.type },
    leaves,
    read: (): unknown[] => {
      if (!isThere(leaves, levels)) return [];
      const items = [element.read()];
      while (leaves[0].repetition === levels.repetition) items.push(element.read());
      return items;
    },
  };
}

function map(key: FieldReader, value: FieldReader, levels: Levels): FieldReader {
  const leaves = [...key.leaves, ...value.leaves];
  const entries = list({ type: 'null', leaves, read: () => [key.read(), value.read()] }, levels);
  return { type: { map: [key.type, value.type] }, leaves, read: () => new Map(entries.read() as [unknown, unknown][]) };
}

export function struct(members: readonly (readonly [name: string, field: FieldReader])[]): FieldReader {
  const names = members.map(([name]) => name);
  const fields = members.map(([, field]) => field);
  const twice = new Set(names).size < names.length ? names.find((name, at) => names.indexOf(name) < at) : undefined;
  if (twice !== undefined) throw new ParquetFault('the name stands twice, and a row can hold only one.', twice);
  // Copied for each value, so that even "__proto__" is an own property by the time it is assigned.
  const blank: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  return {
    type: { struct: Object.fromEntries(members.map(([name, field]) => [name, field.type])) },
    leaves: fields.flatMap((field) => field.leaves),
    read() {
      const value = { ...blank };
      for (let at = 0; at < fields.length; at++) value[names[at]] = fields[at].read();
      return value;
    },
  };
}
