// Makes docs/operators.md from the TSDoc of the fluent types, and of the other entries' functions.
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { hasModifier, ROOT } from './declarations.mjs';
import { DIAGRAMS } from './diagrams.mjs';
import { drawMarbles, FRAME } from './marbles.mjs';
import { commentOf, describeCalls } from './signatures.mjs';

const TYPES = ['Flowable', 'ConnectableFlowable', 'Single', 'Maybe', 'Completable', 'BiFlowable'];

/** For the families whose class name would tell a reader little. */
const TITLES = { Leaving: 'consuming', Delegating: 'promises, time and errors' };

const INTRODUCTION = `<!-- Written by \`npm run docs\` from the TSDoc in src/. Make changes there. -->

# Operators

This page lists every method and function. To find one by its task, see [Which operator do I need?](which-operator.md).

Each entry tells what it does and, in italics, what it requests and holds. Its example ends with what a subscriber gets:
the items, and then the name of the error if there is one. Its options follow, each with its default if it
has one. [api.txt](api.txt) has the full signatures.

A \`Single\`, \`Maybe\` or \`Completable\` runs as soon as it is subscribed, whatever the demand, and holds its one item until
that is requested. Their entries have italics only where there is more to say.

The marble diagrams are recorded from runs in virtual time, which goes from left to right at ${FRAME} ms to three
characters. \`|\` is completion, \`#\` an error and \`!\` a cancel. Signals that touch came at the same moment. The
subscriber asks for everything, unless a row shows its requests.`;

const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const listed = (names) => new Intl.ListFormat('en-GB').format(names);
const anchor = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w ]/g, '')
    .replaceAll(' ', '-');

/** The classes that the types are made of, each with the types that it serves. Shared ones come last. */
function families({ entries, declarationsOf, checker }) {
  const classes = TYPES.map((type) => entries[0].exports.find(({ name }) => name === type).declarations[0]);
  const baseOf = ({ heritageClauses }) => {
    const clause = heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    return clause && declarationsOf(clause.types[0].expression)[0];
  };
  const owners = new Map();
  for (const type of classes) {
    const bases = [];
    for (let base = baseOf(type); base && !classes.includes(base); base = baseOf(base)) bases.unshift(base);
    for (const node of [type, ...bases]) owners.set(node, [...(owners.get(node) ?? []), type.name.text]);
  }
  return [...owners]
    .sort(([, a], [, b]) => a.length - b.length)
    .map(([node, types]) => {
      const isPart = types.length === 1 && !classes.includes(node);
      return {
        title: isPart ? `${types[0]}: ${TITLES[node.name.text] ?? node.name.text.toLowerCase()}` : listed(types),
        summary: commentOf(node).summary,
        methods: methodsOf(node, types, checker),
      };
    });
}

function methodsOf(family, types, checker) {
  const overloads = new Map();
  for (const member of family.members) {
    if (!ts.isMethodDeclaration(member) || !ts.isIdentifier(member.name)) continue;
    if (hasModifier(member, ts.ModifierFlags.NonPublicAccessibilityModifier)) continue;
    const name = (hasModifier(member, ts.ModifierFlags.Static) ? `${types[0]}.` : '') + member.name.text;
    overloads.set(name, [...(overloads.get(name) ?? []), member]);
  }
  return [...overloads].map(([name, members]) => {
    const comment = commentOf(members[0]);
    if (!comment?.summary || comment.examples.length === 0) {
      throw new Error(`${family.name.text}.${members[0].name.text} needs TSDoc with a sentence and an @example.`);
    }
    const diagram = types[0] === 'Flowable' ? DIAGRAMS[name] : undefined;
    return { name, ...describeCalls(name, members, checker), ...comment, diagram };
  });
}

/** An option that one function declares without TSDoc means what it does for its neighbours. */
function withSharedMeanings(functions) {
  const described = functions.flatMap(({ options }) => options).filter(({ meaning }) => meaning);
  const explain = (option) =>
    option.meaning ? option : (described.find(({ name }) => name === option.name) ?? option);
  return functions.map((one) => ({ ...one, options: one.options.map(explain) }));
}

/** The functions of the entries after the core, in the form of a family. */
function otherEntries({ entries, checker }) {
  function functionOf({ name, declarations }) {
    const overloads = declarations.filter(ts.isFunctionDeclaration);
    if (overloads.length === 0) return [];
    const comment = commentOf(overloads[0]);
    if (!comment?.summary) throw new Error(`${name} needs TSDoc with a sentence.`);
    const examples = comment.examples.filter(({ code: text }) => !text.includes('\n'));
    return { name, ...describeCalls(name, overloads, checker), ...comment, examples };
  }
  return entries
    .slice(1)
    .map(({ name, exports }) => ({
      title: name,
      summary: `Import these functions from ${code(name)}.`,
      methods: withSharedMeanings(exports.flatMap(functionOf)),
    }))
    .filter(({ methods }) => methods.length > 0);
}

async function entry({ calls, options, summary, remarks, examples, diagram }) {
  const shown = examples.map(({ code: text, result }) => {
    const call = code(text.replace(/\s*\n\s*/g, ' ').replace(/;$/, ''));
    return result === undefined ? call : `${call} → ${result === 'nothing' ? result : code(result)}`;
  });
  const lines = [[`**${calls.map(code).join(', ')}** ${summary}${remarks && ` _${remarks}_`}`, ...shown].join('<br>')];
  lines.push(...options.map(({ name, meaning }) => `- ${code(name)}${meaning && `: ${meaning}`}`));
  if (diagram) lines.push('', '```text', ...(await drawMarbles(diagram)), '```');
  return `- ${lines.join('\n  ')}\n`;
}

export async function operatorIndex(declarations) {
  const all = [...families(declarations), ...otherEntries(declarations)];
  const drawn = all.flatMap(({ methods }) => methods.filter(({ diagram }) => diagram).map(({ name }) => name));
  const strays = Object.keys(DIAGRAMS).filter((name) => !drawn.includes(name));
  if (strays.length > 0) throw new Error(`diagrams.mjs draws ${listed(strays)}, which Flowable does not have.`);

  const parts = [INTRODUCTION, ''];
  for (const { title, methods } of all) {
    parts.push(`- [${title}](#${anchor(title)}): ${methods.map(({ name }) => name.split('.').at(-1)).join(', ')}`);
  }
  for (const { title, summary, methods } of all) {
    parts.push('', `## ${title}`, '', summary, '');
    for (const method of methods) parts.push(await entry(method));
  }
  const filepath = join(ROOT, 'docs/operators.md');
  return format(parts.join('\n'), { ...(await resolveConfig(filepath)), filepath });
}
