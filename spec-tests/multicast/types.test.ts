import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

it('infers the types in fixtures/types.ts from the built declarations', () => {
  const program = ts.createProgram([path('fixtures/types.ts')], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
  });
  const errors = program.getSemanticDiagnostics(program.getSourceFile(path('fixtures/types.ts')));
  const described = errors.map(({ file, start, messageText }) => {
    return `line ${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  expect(described).toEqual([]);
});
