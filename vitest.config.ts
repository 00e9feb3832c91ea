import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`src/entries/${path}`, import.meta.url));

/** These start many processes, so they run with the integration tests, and `npm test` stays quick. */
const SLOW = [
  'spec-tests/integration/**/*.test.ts',
  'spec-tests/docs/{samples,programs}.test.ts',
  'spec-tests/tck/command.test.ts',
];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^millrace$/, replacement: source('core.ts') },
      { find: /^millrace\/(\w+)$/, replacement: source('$1.ts') },
    ],
  },
  test: {
    execArgv: ['--expose-gc'],
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['spec-tests/**/*.test.ts'],
          exclude: SLOW,
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'integration',
          include: SLOW,
          fileParallelism: false,
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
