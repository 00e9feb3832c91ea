import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

it('the built declarations infer and refuse what inference.ts says', () => {
  const { stdout, status } = spawnSync(process.execPath, [tsc], {
    cwd: new URL('.', import.meta.url),
    encoding: 'utf8',
  });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
