import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as millrace from 'millrace';
import { beforeAll, describe, expect, it } from 'vitest';
import { apiReport } from '../../docs/tools/api.mjs';
import { loadDeclarations, ROOT } from '../../docs/tools/declarations.mjs';
import { drawMarbles } from '../../docs/tools/marbles.mjs';
import { operatorIndex } from '../../docs/tools/operators.mjs';
import { build } from './project.js';

const committed = (file: string) => readFileSync(join(ROOT, 'docs', file), 'utf8');

let declarations;
beforeAll(async () => {
  await build();
  declarations = loadDeclarations();
}, 180_000);

describe('the operator index', () => {
  it('is what `npm run docs` writes', async () => {
    expect(committed('operators.md'), 'Run `npm run docs`').toBe(await operatorIndex(declarations));
  });

  it('is made for each fluent type, with methods that exist', () => {
    const statics = [...committed('operators.md').matchAll(/^- \*\*`(\w+)\.(\w+)\(/gm)];
    expect(new Set(statics.map(([, type]) => type))).toEqual(
      new Set(['Flowable', 'Single', 'Maybe', 'Completable', 'BiFlowable']),
    );
    expect(statics.filter(([, type, name]) => typeof millrace[type][name] !== 'function')).toEqual([]);
  });

  it('gives the options of methods and functions, inherited ones too, with their defaults', () => {
    const entries = committed('operators.md').split('\n- **`');
    const entryOf = (name: string) => entries.find((entry) => entry.startsWith(`${name}(`));
    expect(entryOf('mapAsync')).toMatch(/- `concurrency`: .*Default: 1\.[^]*- `delayError`: /);
    expect(entryOf('externalSortBy')).toMatch(/- `memory`: .*Default: 64 MiB/);
    expect(entryOf('decodeServerSentEvents')).toMatch(/- `maxRecordLength`: .*Default: 16,777,216/);
  });

  it('draws what a run did: items at their times, the cancel and the error', async () => {
    const [, ...rows] = await drawMarbles({ source: '-a------b|', run: ({ source }) => source.timeout(30) });
    expect(rows).toEqual(['source  ---a--------!', 'result  ---a--------#']);
  });
});

describe('the report of the public API', () => {
  it('is what `npm run api` writes', () => {
    const hint = 'The public API has changed. If you mean it to, run `npm run api`';
    expect(committed('api.txt'), hint).toBe(apiReport(declarations).text);
  });

  it('has no `any`', () => {
    expect(apiReport(declarations).anys).toEqual([]);
  });
});
