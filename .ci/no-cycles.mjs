// An ESLint rule against import cycles. The usual plug-ins pass over imports of types, which tangle a design as much.
import { existsSync, readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import ts from 'typescript';

const fileOf = (from, specifier) => resolve(from, '..', specifier).replace(/\.js$/, '.ts');

const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const own = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'));
    known.set(
      file,
      own.map((name) => fileOf(file, name)),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function pathBetween(from, to) {
  const paths = new Map([[from, [from]]]);
  for (const [file, path] of paths) {
    if (file === to) return path;
    for (const next of importsOf(file)) if (!paths.has(next)) paths.set(next, [...path, next]);
  }
}

export const noCycles = {
  create: ({ filename, cwd, report }) => ({
    ':matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/^\\./]'(node) {
      const path = pathBetween(fileOf(filename, node.source.value), filename);
      if (path) report({ node, message: `Import cycle: ${path.map((file) => relative(cwd, file)).join(' → ')}` });
    },
  }),
};
