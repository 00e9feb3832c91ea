// Makes docs/api.txt: every declaration that a user's program can reach, without comments and private members.
import ts from 'typescript';
import { byName, hasModifier } from './declarations.mjs';

const HEADER = `// The public API of millrace. \`npm run api\` writes this file, and a test fails when it is out of date.
// A changed line is a change for users: read the difference before you commit it.`;

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const isPrivate = (node) =>
  ts.isClassElement(node) &&
  !ts.isConstructorDeclaration(node) &&
  (hasModifier(node, ts.ModifierFlags.Private) || (node.name !== undefined && ts.isPrivateIdentifier(node.name)));

/** The statement that a top-level declaration is, or is part of. */
function statementOf(node) {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return statement.parent && ts.isSourceFile(statement.parent) ? [statement] : [];
}

function print(statement) {
  const tidy = (context) =>
    function visit(node) {
      if (isPrivate(node)) return undefined;
      if (ts.isTupleTypeNode(node)) ts.setEmitFlags(node, ts.EmitFlags.SingleLine);
      return ts.visitEachChild(node, visit, context);
    };
  const [shown] = ts.transform(statement, [tidy]).transformed;
  return printer
    .printNode(ts.EmitHint.Unspecified, shown, statement.getSourceFile())
    .replace(/^(export )?(declare (?!global))?/, '')
    .replace(/import\("\.[^"]*"\)\./g, '')
    .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2));
}

function* publicNodes(node) {
  if (isPrivate(node)) return;
  yield node;
  for (const child of node.getChildren()) if (!ts.isJSDoc(child)) yield* publicNodes(child);
}

/** The report, and the places in it where the type `any` stands. */
export function apiReport({ entries, ownFiles, declarationsOf }) {
  const reached = new Set();
  const lines = [HEADER];

  for (const entry of entries) {
    lines.push('', `// ==== ${entry.name} ====`, '');
    for (const { name, declarations } of entry.exports) {
      const statements = declarations.flatMap(statementOf);
      const isFirstHere = statements.some((statement) => !reached.has(statement));
      if (!isFirstHere) lines.push(`export { ${name} };`);
      else {
        lines.push(...statements.map((statement) => `export ${print(statement)}`));
        const declared = declarations[0].name.text;
        if (declared !== name) lines.push(`// The export above is named ${name}.`);
      }
      statements.forEach((statement) => reached.add(statement));
    }
  }

  const exported = new Set(reached);
  const globals = ownFiles.flatMap((file) => file.statements.filter((node) => ts.isGlobalScopeAugmentation(node)));
  globals.forEach((statement) => reached.add(statement));

  const anys = [];
  // The set grows while it is walked, until it holds all that the exports name.
  for (const statement of reached) {
    for (const node of publicNodes(statement)) {
      if (node.kind === ts.SyntaxKind.AnyKeyword)
        anys.push(`${node.getSourceFile().fileName}: ${node.parent.getText()}`);
      if (!ts.isIdentifier(node)) continue;
      for (const named of declarationsOf(node).flatMap(statementOf)) reached.add(named);
    }
  }

  const unexported = [...reached]
    .filter((statement) => !exported.has(statement))
    .map((statement) => ({
      name: (statement.name ?? statement.declarationList.declarations[0].name).text,
      text: print(statement),
    }))
    .sort(byName);
  lines.push('', '// ==== Not exported, but part of the signatures above ====', '');
  return { text: [...lines, ...unexported.map(({ text }) => text), ''].join('\n'), anys };
}
