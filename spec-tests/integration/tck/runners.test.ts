// The kit in other people's tools: real Jest, TypeScript modules, and the readers of its reports.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { JSDOM } from 'jsdom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../../../docs/tools/declarations.mjs';
import { build, linkedProject, run, temporaryFolder, write } from '../../docs/project.js';

const [folder, apart] = [temporaryFolder(), temporaryFolder()];
const project = linkedProject(folder);
beforeAll(build);
afterAll(() => [folder, apart].forEach((each) => rmSync(each, { recursive: true })));

const command = (args: string[], cwd = project) =>
  run(process.execPath, [join(ROOT, 'dist/tck/command/main.js'), ...args], cwd);

/** The standard output of a program that must fail. */
const outputOfFailure = (running: Promise<string>) =>
  running.then(expect.unreachable, ({ message }) => message.slice(message.indexOf('\n') + 1));

describe('Jest', () => {
  const jest = (args: string[], NODE_OPTIONS = '--experimental-vm-modules --no-warnings') =>
    run(
      process.execPath,
      [join(ROOT, 'node_modules/jest/bin/jest.js'), '--config={"transform":{}}', '-i', ...args],
      project,
      { env: { NODE_OPTIONS } },
    );

  write(
    join(project, 'correct.test.js'),
    `import { statSync } from 'node:fs';
    import { deserialize, serialize } from 'node:v8';
    import { Flowable, Schedulers } from 'millrace';
    import { operatorTests, publisherTests } from 'millrace/tck';

    const options = { createPublisher: (n) => Flowable.range(0, n), seed: 1, runs: 5, settle() {} };
    for (const { name, run } of publisherTests(options)) test(name, run);

    const delay = (source, { scheduler }) => Flowable.from(source).delay(5, { scheduler });
    test('virtual time', operatorTests(delay, { virtualTime: true, model: (items) => items })[0].run);

    test('the default scheduler', async () => {
      expect(await Flowable.range(0, 3e6).observeOn(Schedulers.macrotask).take(300).delay(0).count().toPromise()).toBe(300);
    });

    test("Node's own Maps and errors", () => {
      const [one, two] = [1, 2].map((n) => deserialize(serialize(new Map([[n, n]]))));
      expect(one instanceof Map).toBe(false);
      const subscriber = Flowable.just(one).test().assertValues(new Map([[1, 1]]));
      expect(() => subscriber.assertValues(two)).toThrow('Expected the items');
      Flowable.just({}).map(statSync).test().assertError(TypeError).assertError(/^The "path"/);
    });`,
  );

  it.each(['node', 'jsdom'])('runs the three-line loop in its %s environment', async (environment) => {
    const result = JSON.parse(await jest(['correct', '--json', `--env=${environment}`]));
    expect(result).toMatchObject({ numPassedTests: 53, numFailedTests: 0 });
  });

  it('shows a broken rule', async () => {
    write(
      join(project, 'faulty.test.js'),
      `import { publisherTests } from 'millrace/tck';
      const options = { createPublisher: () => ({ subscribe() {} }), settle() {} };
      for (const { name, run } of publisherTests(options)) test(name, run);`,
    );
    await expect(jest(['faulty', '-t', 'spec101'])).rejects.toThrow('Rule 1.9: onSubscribe never came');
  });

  it('needs the flag that the manual names', () =>
    expect(jest(['correct'], '')).rejects.toThrow(/import statement|ESM/));
});

describe('a TypeScript subject', () => {
  const subject = `import { Flowable } from 'millrace';
    import { Start } from './start.js';
    export const createPublisher = (n: number): Flowable<number> => Flowable.range(Start.Zero, n), settle = () => {};`;

  it('is refused with advice that works', async () => {
    write(join(apart, 'package.json'), '{ "type": "module" }');
    write(join(apart, 'subject.ts'), subject);
    write(join(apart, 'node_modules/.keep'), '');
    write(join(apart, 'start.ts'), 'export enum Start { Zero }');
    symlinkSync(ROOT, join(apart, 'node_modules/millrace'), 'junction');
    await expect(command(['subject.ts'], apart)).rejects.toThrow(/status 2[^]*npm install --save-dev tsx/);
    symlinkSync(join(ROOT, 'node_modules/tsx'), join(apart, 'node_modules/tsx'), 'junction');
    expect(await command(['subject.ts', '--only', 'spec101'], apart)).toContain('1 passed, 0 failed');
  });

  it('may be in a CommonJS project', async () => {
    write(join(project, 'old/package.json'), '{}');
    write(join(project, 'old/subject.ts'), subject);
    write(join(project, 'old/start.ts'), 'export enum Start { Zero }');
    expect(await command(['old/subject.ts', '--only', 'spec101'])).toContain('1 passed, 0 failed');
  });
});

describe("a subject's own text stays text", () => {
  const TEXT = '</failure>]]> & "# TODO" \\';
  const file = 'a & "b".js';
  write(
    join(project, file),
    `export const createPublisher = () => { throw new Error(${JSON.stringify(`${TEXT}\0\ud800\uffff`)}); };
    export const skip = { required_spec102_maySignalLessThanRequestedAndTerminateSubscription: ${JSON.stringify(`${TEXT}\nnot ok 9\x1b`)} };`,
  );
  const report = (reporter: string) =>
    outputOfFailure(command([file, '--reporter', reporter, '--only', 'spec10[12]|maxElements']));

  it('in JUnit XML', async () => {
    const { document } = new JSDOM(await report('junit'), { contentType: 'text/xml' }).window;
    const attributes = (tag: string, ...names: string[]) =>
      names.map((name) => document.querySelector(tag).getAttribute(name));
    expect(attributes('testsuite', 'name', 'tests', 'failures', 'skipped')).toEqual([file, '3', '1', '1']);
    expect(document.querySelectorAll('testcase')).toHaveLength(3);
    expect(document.querySelector('failure').textContent).toContain(TEXT);
    expect(attributes('skipped', 'message')[0]).toContain(TEXT);
  });

  it('in TAP', async () => {
    const points = (await report('tap')).split('\n').filter((line) => /^(not )?ok/.test(line));
    expect(points.map((line) => line.replace(/ - \w+/, ''))).toEqual([
      'ok 1',
      'not ok 2',
      'ok 3 # SKIP </failure>]]> & "\\# TODO" \\\\ not ok 9 ',
    ]);
  });
});
