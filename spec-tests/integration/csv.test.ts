import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { agreesWithCsvParse, compilesToTheSame, readsWhatIsWritten } from '../formats/csv/properties.js';
import { run, script, useFolder } from '../support/files.js';

const folder = useFolder();

test('CSV reads as csv-parse reads it, at length', () => fc.assert(agreesWithCsvParse, { seed: 11, numRuns: 3000 }));

test('generated code reads as the loops do, at length', () => fc.assert(compilesToTheSame, { seed: 11, numRuns: 300 }));

test('CSV that is written is read back, at length', () => fc.assert(readsWhatIsWritten, { seed: 11, numRuns: 5000 }));

test('millions of cells on one line are refused, in a small heap', async () => {
  const line = '12,'.repeat(2e6);
  const files = [line, `a,b\n1,2\n${line}`, '"1";'.repeat(2e6)].map((text, at) => folder.file(`${at}.csv`, text));
  const body = `for (const file of process.env.FILES.split('\\n'))
    await files.readCsv(file).count().toPromise().catch((error) => console.log(error.name, error.line, error.message))`;
  const { stdout } = await run('node', ['--max-old-space-size=100', ...script(body)], {
    env: { FILES: files.join('\n') },
  });
  expect(stdout.match(/FormatError \d(?=.*more than 262,144 cells)/g)).toEqual(
    [1, 3, 1].map((at) => `FormatError ${at}`),
  );
});

test('the options decide the type of the rows', () => {
  const program = ts.createProgram([fileURLToPath(new URL('csv-types.ts', import.meta.url))], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
  });
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))).toBe('');
});
