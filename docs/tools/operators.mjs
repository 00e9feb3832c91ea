// Makes docs/operators.md from the TSDoc of the fluent types.
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { hasModifier, ROOT } from './declarations.mjs';
import { DIAGRAMS } from './diagrams.mjs';
import { drawMarbles, FRAME } from './marbles.mjs';
import { commentsIn } from './tsdoc.mjs';

const TYPES = ['Flowable', 'ConnectableFlowable', 'Single', 'Maybe', 'Completable', 'BiFlowable'];

/** For the families whose class name would tell a reader little. */
const TITLES = { Leaving: 'consuming', Delegating: 'promises, time and errors' };

const INTRODUCTION = `<!-- Written by \`npm run docs\` from the TSDoc in src/streams/. Make changes there. -->

# Operators

Each entry tells what a method does and, in italics, what it requests and holds. Its example ends with what a
subscriber gets: the items, and then the name of the error if there is one. [api.txt](api.txt) has the full signatures.

A \`Single\`, \`Maybe\` or \`Completable\` runs as soon as it is subscribed, whatever the demand, and holds its one item until
that is requested. Their entries have italics only where there is more to say.

The marble diagrams are recorded from runs in virtual time, which goes from left to right at ${FRAME} ms to three
characters. \`|\` is completion, \`#\` an error and \`!\` a cancel. Signals that touch came at the same moment. The
subscriber asks for everything, unless a row shows its requests.`;

const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const listed = (names) => new Intl.ListFormat('en-GB').format(names);
const anchor = (title) => title.toLowerCase().replace(/\W+/g, '-');
const commentOf = (node) => commentsIn(node.getFullText().slice(0, node.getLeadingTriviaWidth())).at(-1);

/** The classes that the types are made of, each with the types that it serves. Shared ones come last. */
function families({ entries, declarationsOf }) {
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
        methods: methodsOf(node, types),
      };
    });
}

function methodsOf(family, types) {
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
    const calls = new Set(members.map(({ parameters }) => `${name}(${parameters.flatMap(parameter).join(', ')})`));
    return { name, calls: [...calls], ...comment, diagram: types[0] === 'Flowable' ? DIAGRAMS[name] : undefined };
  });
}

function parameter({ name, type, dotDotDotToken, questionToken }) {
  if (name.getText() === 'this') return [];
  // A rest parameter of a tuple type stands for the tuple's elements.
  if (dotDotDotToken && ts.isTupleTypeNode(type)) return type.elements.flatMap(parameter);
  return [`${dotDotDotToken ? '...' : ''}${name.getText()}${questionToken ? '?' : ''}`];
}

async function entry({ calls, summary, remarks, examples, diagram }) {
  const shown = examples.map(({ code: text, result }) => {
    const call = code(text.replace(/\s*\n\s*/g, ' ').replace(/;$/, ''));
    return result === undefined ? call : `${call} → ${result === 'nothing' ? result : code(result)}`;
  });
  const lines = [[`**${calls.map(code).join(', ')}** ${summary}${remarks && ` _${remarks}_`}`, ...shown].join('<br>')];
  if (diagram) lines.push('', '```text', ...(await drawMarbles(diagram)), '```');
  return `- ${lines.join('\n  ')}\n`;
}

export async function operatorIndex(declarations) {
  const all = families(declarations);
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
