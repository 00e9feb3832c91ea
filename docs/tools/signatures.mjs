// What the overloads of a method or function take: their parameters, and the fields of their options.
import ts from 'typescript';
import { commentsIn } from './tsdoc.mjs';

export const commentOf = (node) => commentsIn(node.getFullText().slice(0, node.getLeadingTriviaWidth())).at(-1);

/** A rest parameter of a tuple type stands for the tuple's elements. */
function spread(parameter) {
  const { name, type, dotDotDotToken } = parameter;
  if (name.getText() === 'this') return [];
  return dotDotDotToken && ts.isTupleTypeNode(type) ? type.elements.flatMap(spread) : [parameter];
}

/** A parameter that is taken apart in the source has no name. */
const isOptions = ({ name, type }) =>
  ts.isObjectBindingPattern(name) ? type.getText().includes('Options') : name.getText() === 'options';

function nameOf(parameter) {
  if (isOptions(parameter)) return 'options';
  return ts.isIdentifier(parameter.name) ? parameter.name.text : parameter.type.getText().toLowerCase();
}

function written(parameter) {
  const { dotDotDotToken, questionToken } = parameter;
  return `${dotDotDotToken ? '...' : ''}${nameOf(parameter)}${questionToken ? '?' : ''}`;
}

/** Each field with its TSDoc, which states its default. An overload may narrow a field without describing it again. */
function optionsOf(parameters, checker) {
  const meanings = new Map();
  for (const { type: node } of parameters.filter(isOptions)) {
    const type = checker.getApparentType(checker.getNonNullableType(checker.getTypeFromTypeNode(node)));
    const fields = (type.isUnion() ? type.types : [type]).flatMap((member) => member.getProperties());
    for (const { name, declarations = [] } of fields) {
      meanings.set(name, meanings.get(name) || (declarations.map(commentOf).find(Boolean)?.summary ?? ''));
    }
  }
  return [...meanings].map(([name, meaning]) => ({ name, meaning }));
}

export function describeCalls(name, overloads, checker) {
  const lists = overloads.map(({ parameters }) => parameters.flatMap(spread));
  const calls = [...new Set(lists.map((parameters) => `${name}(${parameters.map(written).join(', ')})`))];
  // A call that insists on an argument adds nothing to one that allows it.
  const bare = (call) => call.replaceAll('?', '');
  const isImplied = (call) => calls.some((other) => bare(other) === bare(call) && other.length > call.length);
  return { calls: calls.filter((call) => !isImplied(call)), options: optionsOf(lists.flat(), checker) };
}
