// Runs the built command, as `npm test` builds first.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { SEEDED } from '../docs/project.js';
import { brokenRules, failures } from './support.js';

const root = new URL('../../', import.meta.url);
const { bin } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const main = fileURLToPath(new URL(bin['millrace-tck'], root));
const folder = mkdtempSync(join(tmpdir(), 'millrace-tck-'));
afterAll(() => rmSync(folder, { recursive: true }));

const command = (...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, [SEEDED, main, ...args], { cwd: folder }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );

let files = 0;
function file(source) {
  const name = `subject ${++files}.mjs`;
  const imports = ['publishers', 'subscribers', 'processors', 'operators'].map(
    (kind) => `import * as ${kind} from ${JSON.stringify(new URL(`subjects/${kind}.mjs`, import.meta.url))};`,
  );
  const settle = 'export const settle = () => new Promise((resolve) => setImmediate(resolve));';
  writeFileSync(join(folder, name), [...imports, settle, source].join('\n'));
  return name;
}

const counter = (body) => file(`export default publishers.counting(class extends publishers.Counter { ${body} });`);

describe.concurrent('millrace-tck', () => {
  it('prints a table by rule, and forces a collection without any flag', async () => {
    const { status, stdout } = await command(counter(''), '--seed', '42');
    expect(stdout).toMatch(
      /^Rule +Result +Test\n1\.1 +passed[^]*^1\.10 [^]*^3\.13 +passed[^]*50 passed, 0 failed, 0 skipped \(seed 42\)\n$/m,
    );
    expect(status).toBe(0);
  });

  it('prints JSON apart from what the subject prints, and exits with 1 on a failure', async () => {
    const { status, stdout, stderr } = await command(
      '--json',
      counter('refuse() {} static { console.log("noise"); setInterval(() => {}, 1000); }'),
    );
    expect(brokenRules(JSON.parse(stdout))).toEqual(['3.9']);
    expect([status, stderr]).toEqual([1, 'noise\n']);
  });

  it.for([
    ['export default publishers.counting().createPublisher;', 'required_spec101'],
    ['export const createBiPublisher = publishers.counting().createPublisher;', 'required_spec101'],
    ['export const { createSubscriber } = subscribers.reading();', 'blackbox'],
    ['export const createProcessor = () => new processors.Log();', 'LongAgo'],
    ['export const operator = operators.lift(operators.Relay), model = (items) => items;', 'MatchTheModel'],
  ])('verifies %s', async ([source, test]) => {
    const { status, stdout } = await command(file(source), '--runs', '5');
    expect(stdout).toContain(test);
    expect(status).toBe(0);
  });

  it.for([
    ['spins in subscribe', 'start() { for (;;); }', '1.9', 'subscribe did not return within 100 ms'],
    ['spins in cancel', 'cancel() { for (;;); }', '3.5', 'cancel did not return'],
    [
      'floods and swallows what is thrown',
      'emit() { for (;;) try { super.emit(); } catch {} }',
      '3.4',
      'request did not return',
    ],
    [
      'starves the event loop',
      'emit() { const again = () => queueMicrotask(again); again(); this.demand = 0; }',
      '1.1',
      'kept the thread',
    ],
    [
      'throws in a later task',
      'emit() { super.emit(); setImmediate(() => { throw new Error("boom"); }); }',
      '1.4',
      'uncaught: Error: boom',
    ],
    ['exits', 'start() { process.exit(0); }', '1.1', 'exited with code 0'],
  ])('fails a publisher that %s', async ([, body, rule, message]) => {
    const { status, stdout } = await command(counter(body), '--json', '--timeout', '100');
    const report = JSON.parse(stdout);
    expect(failures(report)).toContainEqual(
      expect.objectContaining({ rule, message: expect.stringContaining(message) }),
    );
    expect([status, report.results.length]).toEqual([1, 50]);
  });

  it.for([
    [() => ['missing.mjs'], 'cannot verify missing.mjs: there is no such file'],
    [() => ['.'], 'it is not a file'],
    [() => [file('export default {')], 'Unexpected end of input'],
    [() => [file('throw new Error("broken");')], '.mjs: broken'],
    [() => [file('')], 'exports nothing to verify'],
    [() => [], 'expected one file, but got 0'],
    [() => ['--seed', 'abc', 'a.mjs'], '--seed needs an integer, not "abc"'],
    [() => ['--reporter', 'xml', 'a.mjs'], '--reporter needs one of text, json, junit, tap, not "xml"'],
    [() => ['--profile', 'java', 'a.mjs'], '--profile needs jvm, not "java"'],
    [() => ['--only', '(', 'a.mjs'], 'Invalid regular expression'],
    [() => ['--only', 'nothing', counter('')], 'none of its tests matches --only nothing'],
    [() => ['--wat'], "Unknown option '--wat'"],
  ])('gives a plain message for bad input: %#', async ([args, message]) => {
    const { status, stdout, stderr } = await command(...args());
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([status, stdout]).toEqual([2, '']);
  });

  it('names the exports that it ignores', async () => {
    const source = 'export const operator = operators.lift(operators.Relay), modle = () => [];';
    const { status, stderr } = await command(file(source), '--runs', '1');
    expect([status, stderr]).toEqual([0, 'millrace-tck: ignoring exports that are no options: modle\n']);
  });

  it("draws no warning from millrace's streams for its own errors, and lets others through", async () => {
    const source = `
      import { PublishProcessor } from ${JSON.stringify(new URL('dist/entries/core.js', root))};
      export const createProcessor = () => new PublishProcessor(), hot = true;
      console.warn('mine');`;
    const { status, stderr } = await command(file(source), '--seed', '1');
    expect(stderr).toBe('mine\n');
    expect(status).toBe(0);
  });

  it.for([
    ['3.1', undefined],
    ['3.17', 5],
    ['ILLEGALARGUMENT|spec307', 4],
  ])('runs only the tests of %s', async ([pattern, length]) => {
    const { stdout } = await command(counter(''), '--reporter', 'json', '--only', pattern);
    expect(stdout ? JSON.parse(stdout).results.length : undefined).toBe(length);
  });

  it.for([
    ['junit', /^<\?xml[^]*tests="2" failures="2"[^]*<failure type="rule 3\.9"/],
    ['tap', /^TAP version 13\n1\.\.2\nnot ok 1 - required_spec309/],
  ])('reports as %s', async ([reporter, text]) => {
    const result = await command(counter('refuse() {}'), '--reporter', reporter, '--only', 'MustSignalIllegal');
    expect(result).toMatchObject({ status: 1, stdout: expect.stringMatching(text) });
  });

  it('has help', async () => {
    expect(await command('--help')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage[^]*--json[^]*--seed/),
    });
  });
});
