// The built package, as the compiler shows it to a user.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const byName = (a, b) => a.name.localeCompare(b.name, 'en');

/** Reads dist/. Gives each entry with its exports, and `declarationsOf`, which follows a name to its declarations. */
export function loadDeclarations() {
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const files = Object.entries(exports)
    .filter(([, target]) => target.endsWith('.js'))
    .map(([path, target]) => [name + path.slice(1), join(ROOT, target.replace(/\.js$/, '.d.ts'))]);
  // Only the package's own names are followed, so of the standard library `Pick` and its kin are enough.
  const options = { module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] };
  const program = ts.createProgram(
    files.map(([, file]) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const ownFiles = program
    .getSourceFiles()
    .filter((file) => !program.isSourceFileFromExternalLibrary(file) && !program.isSourceFileDefaultLibrary(file));

  function declarations(symbol) {
    const original = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return (original?.declarations ?? []).filter((node) => ownFiles.includes(node.getSourceFile()));
  }

  const entries = files.map(([name, file]) => ({
    name,
    exports: checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((symbol) => ({ name: symbol.name, declarations: declarations(symbol) }))
      .sort(byName),
  }));
  return { entries, ownFiles, checker, declarationsOf: (node) => declarations(checker.getSymbolAtLocation(node)) };
}

export const hasModifier = (node, flags) => (ts.getCombinedModifierFlags(node) & flags) !== 0;
