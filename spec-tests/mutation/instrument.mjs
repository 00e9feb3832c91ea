// Bundles the engine with Stryker's mutants in the chosen functions, each behind a switch.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { build } from 'esbuild';
import ts from 'typescript';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const oneLine = (code) => code.replace(/\s+/g, ' ').replace(/^(.{70}).+/, '$1…');
const SILENT = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };

/** `target` is a file under src/operators and a function in it, as `timing/delay#delay`. */
function locate(target) {
  const [file, name] = target.split('#');
  const path = inProject(`src/operators/${file}.ts`);
  const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  const declaration = source.statements.find((statement) => statement.name?.text === name);
  if (!declaration) throw new Error(`${path} has no function ${name}.`);
  const [start, end] = [declaration.getStart(), declaration.end].map((at) => {
    const { line, character } = source.getLineAndCharacterOfPosition(at);
    return { line, column: character };
  });
  return { name: path, content: source.text, mutate: [{ start, end }], source };
}

/** Writes the bundle of `subjects.mjs` for one target to `outfile`, and gives its mutants. */
export async function instrument(target, outfile) {
  const { source, ...file } = locate(target);
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { files, mutants } = await new Instrumenter(SILENT).instrument([file], options);
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^millrace/ }, ({ path }) => ({
      path: inProject(`src/entries/${path.split('/')[1] ?? 'core'}.ts`),
    }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      path === file.name ? { contents: files[0].content, loader: 'ts' } : undefined,
    );
  };
  await build({
    entryPoints: [inProject('spec-tests/mutation/subjects.mjs')],
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'es2022',
    outfile,
    plugins: [{ name: 'mutants', setup }],
  });
  const seen = [];
  return mutants.map(({ id, location: { start, end }, replacement }) => {
    const [from, to] = [start, end].map(({ line, column }) => source.getPositionOfLineAndCharacter(line, column));
    // Named by its text, which outlasts changes elsewhere in the file.
    const change = `${oneLine(source.text.slice(from, to))} → ${oneLine(replacement)}`;
    const repeats = seen.filter((earlier) => earlier === change).length;
    seen.push(change);
    return { id, line: start.line + 1, change: repeats > 0 ? `${change} (${repeats + 1})` : change };
  });
}
