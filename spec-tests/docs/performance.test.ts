import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tablesOf } from '../../bench/harness/tables.mjs';
import { ROOT } from '../../docs/tools/declarations.mjs';

describe('the performance page', () => {
  const page = readFileSync(join(ROOT, 'docs/performance.md'), 'utf8');

  it('has a place for every suite', () => {
    const suites = readdirSync(join(ROOT, 'bench/suites')).filter((name) => name.endsWith('.mjs'));
    expect(suites.filter((name) => !page.includes(`<!-- ${name.replace('.mjs', '')} -->`))).toEqual([]);
  });

  it('is no scorecard', () => expect(page.match(/.*(target|missed|budget).*/gi)).toBeNull());
});

describe("a suite's tables", () => {
  const rowsOf = (results) => tablesOf(results).split('\n').slice(2);

  it('mark a peer that is faster, but not a hand-written loop', () => {
    expect(rowsOf([{ name: 'sum', ns: { loop: 5, millrace: 20, quick: 10, slow: 40_000 } }])).toEqual([
      '| sum | loop | 5.0 ns | 0.25× |',
      '|  | millrace | 20 ns | 1.00× |',
      '|  | quick | 10 ns | **0.50×** |',
      '|  | slow | 40 µs | 2,000× |',
    ]);
  });

  it('lose no contender when the libraries get a column each', () => {
    const cases = Array.from({ length: 9 }, (_, at) => ({ name: `case ${at}`, ns: { millrace: 20, common: 10 } }));
    const rows = rowsOf([...cases, { name: 'odd', ns: { millrace: 20, rare: 30 } }]);
    expect(rows).toContain('| case 0 | 20 | **10** |');
    expect(rows.slice(-2)).toEqual(['| odd | millrace | 20 ns | 1.00× |', '|  | rare | 30 ns | 1.50× |']);
  });

  it("show a check's findings without its targets", () => {
    const text = '2 s (target 1 s; or so); 3 bytes (zip; target under 1), with --flag=1';
    expect(rowsOf([{ name: 'sort', text }])).toEqual(['| sort | 2 s<br>3 bytes (zip)<br>with `--flag=1` |']);
  });
});
