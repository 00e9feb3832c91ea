import { readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadDeclarations } from '../../docs/tools/declarations.mjs';
import { blocksOf, PAGES, runBlock } from './blocks.js';
import { allExamples, examplesModule, writeNamedFiles, type Example } from './examples.js';
import { build, linkedProject, run, SEEDED, temporaryFolder, write } from './project.js';

const blocks = PAGES.flatMap((page) => blocksOf(page));
const examples = allExamples();

let folder: string, project: string, entries;
beforeAll(async () => {
  await build();
  ({ entries } = loadDeclarations());
  folder = temporaryFolder();
  project = linkedProject(folder);
}, 180_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const OPTIONS = {
  target: 'ES2022',
  module: 'NodeNext',
  moduleDetection: 'force',
  lib: ['ES2023', 'ESNext.Disposable', 'DOM'],
  types: ['node'],
  strict: true,
  allowJs: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
};

/** Compiles the files together, and gives each complaint with the place that `files` names for its line. */
function complaints(files: Map<string, (line: number) => string>) {
  const { options } = ts.convertCompilerOptionsFromJson(OPTIONS, project);
  const program = ts.createProgram([...files.keys()], options);
  const isImplicitAny = (code: number) => code >= 7000 && code < 7100;
  return ts
    .getPreEmitDiagnostics(program)
    .filter(({ file, code }) => !(file?.fileName.endsWith('.js') && isImplicitAny(code)))
    .map(({ file, start, messageText }) => {
      const place = file && files.get(file.fileName)?.(file.getLineAndCharacterOfPosition(start!).line);
      return `${place ?? (file && relative(project, file.fileName))}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
}

async function runExamples(chosen: Example[], name: string) {
  const cwd = join(project, name);
  const { code } = examplesModule(chosen, entries);
  write(
    join(cwd, 'examples.mjs'),
    ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext }),
  );
  writeNamedFiles(chosen, cwd);
  const runner = fileURLToPath(new URL('run-examples.mjs', import.meta.url));
  await run(process.execPath, [SEEDED, runner, 'examples.mjs', 'outcomes'], cwd, { timeout: 170_000 });
  const outcomes = JSON.parse(readFileSync(join(cwd, 'outcomes'), 'utf8'));
  expect(outcomes).toHaveLength(chosen.filter(({ runs }) => runs).length);
  return outcomes.filter(({ failure }) => failure).map(({ place, failure }) => `${place}: ${failure}`);
}

it('compiles every block of the manual and every TSDoc example under `strict`', () => {
  const files = new Map<string, (line: number) => string>();
  const canary = blocksOf('canary.md', "```ts no-run\nimport { Flowable } from 'millrace';\nFlowable.range('1');\n```");
  [...blocks, ...canary].forEach(({ page, line, code, extension }, index) => {
    files.set(write(join(project, `compiled/block-${index}.${extension}`), code), (at) => `${page}:${line + at}`);
  });
  const { code, places } = examplesModule(examples, entries);
  files.set(write(join(project, 'compiled/examples.ts'), code), (at) => places[at]);
  writeNamedFiles(examples, join(project, 'compiled'));

  expect(complaints(files)).toEqual([expect.stringMatching(/^canary\.md:3: Argument of type 'string'/)]);
}, 120_000);

describe.concurrent('the TSDoc examples', () => {
  it('run, and give the results that they claim', async () => {
    expect(examples.length).toBeGreaterThan(300);
    expect(await runExamples(examples, 'examples')).toEqual([]);
  }, 180_000);

  it('are caught when they claim a wrong item, miss an error or throw', async () => {
    const wrong = [
      { place: 'item', code: 'Flowable.timer(50);', result: '1' },
      { place: 'error', code: 'Flowable.error(new RangeError());', result: 'nothing' },
      { place: 'throw', code: 'Flowable.error(new RangeError());' },
    ].map((example) => ({ ...example, runs: true }));
    const failures = await runExamples(wrong, 'wrong-examples');
    expect(failures.map((failure) => failure.split(':')[0])).toEqual(['item', 'error', 'throw']);
  });
});

describe.concurrent('the blocks of the manual', () => {
  blocks.forEach((block, index) => {
    if (!block.runs) return;
    it(`${block.page}:${block.line} runs, and prints what it claims`, () =>
      expect(runBlock(block, join(project, `block-${index}`))).resolves.toBeUndefined());
  });

  it('are caught when they print something else', async () => {
    const [block] = blocksOf(
      'page.md',
      '```js\n[1, 2].forEach((n) => console.log(n)); // → 1, 2\nconsole.log(3); // → 4\n```',
    );
    await expect(runBlock(block, join(project, 'wrong-block'))).rejects.toThrow(/^page\.md:3 claims 4, but prints 3$/);
  });
});
