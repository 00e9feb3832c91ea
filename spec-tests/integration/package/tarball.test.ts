import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundleForBrowsers } from '../../../bench/harness/bundle.mjs';
import { ROOT } from '../../../docs/tools/declarations.mjs';
import { blocksOf, runBlock } from '../../docs/blocks.js';
import { build, run, temporaryFolder, write } from '../../docs/project.js';
import { npm, projectWith } from './npm.js';
import { installTools } from './tools.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const lock = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
const locked = (name: string) => `${name}@${lock.packages[`node_modules/${name}`].version}`;
const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `millrace${path.slice(1)}`);
const WITHOUT_DEPENDENCIES = ['millrace', 'millrace/kit', 'millrace/testing', 'millrace/dom'];

let folder: string, tarball: string, files: string[];
let tools: Awaited<ReturnType<typeof installTools>>;
/** Projects that have the tarball: alone, and with Node's types and the optional peer. */
let bare: string, server: string;

beforeAll(async () => {
  folder = temporaryFolder();
  await build();
  const [packed] = Object.values(
    JSON.parse(await npm(['pack', '--json', '--silent', '--pack-destination', folder], ROOT)),
  );
  tarball = join(folder, packed.filename);
  files = packed.files.map(({ path }) => path);
  [tools, bare, server] = await Promise.all([
    installTools(join(folder, 'tools')),
    projectWith(join(folder, 'bare'), [tarball]),
    projectWith(join(folder, 'server'), [
      tarball,
      ...['@types/node', ...Object.keys(manifest.peerDependencies)].map(locked),
    ]),
  ]);
  for (const project of [bare, server]) cpSync(new URL('consumer', import.meta.url), project, { recursive: true });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function use(tool: keyof typeof tools, args: string[], cwd: string) {
  const [program, ...flags] = tools[tool];
  const env = { DENO_DIR: join(folder, 'deno'), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  return run(program, [...flags, ...args], cwd, { env, timeout: 240_000 });
}

const devTool = (name: string, args: string[]) =>
  run(join(ROOT, 'node_modules/.bin', name), args, folder, { timeout: 240_000 });

describe('the tarball', () => {
  it('holds the build, the manual and nothing else', () => {
    expect(files).toContain('docs/getting-started.md');
    const others = files.filter((path) => !/^(dist\/[\w/-]+\.(c?js|d\.c?ts)|docs\/(?!tools).*)$/.test(path));
    expect(others.sort()).toEqual(['LICENSE', 'README.md', 'package.json']);
  });

  it('is clean for publint, warnings included', async () => {
    expect(await devTool('publint', ['run', tarball, '--strict', '--level', 'warning'])).toContain('All good');
  });

  // The profile ignores `node10`, which cannot read `exports`, and `node16` from CommonJS, which cannot require ESM.
  it('is clean for arethetypeswrong, as an ESM-only package', async () => {
    const args = [tarball, '--profile', 'esm-only', '--no-definitely-typed', '--format', 'ascii'];
    expect(await devTool('attw', args)).toContain('millrace/kit');
  });

  it('brings the millrace-tck command', async () => {
    const subject = `import { Flowable } from 'millrace';
      export const createPublisher = (n) => Flowable.range(0, n), settle = () => {};`;
    write(join(bare, 'subject.mjs'), subject);
    const report = await run(join(bare, 'node_modules/.bin/millrace-tck'), ['subject.mjs', '--json'], bare);
    expect(JSON.parse(report).ok).toBe(true);
  });
});

describe.each(['Node 20', 'Node 26', 'Bun', 'Deno'] as const)('on %s', (runtime) => {
  it('every entry works', async () => {
    expect(await use(runtime, ['smoke.mjs'], server)).toContain('smoke test passed');
  });

  it('every entry can be required', async () => {
    expect(await use(runtime, ['require.cjs'], server)).toContain('require passed');
  });
});

describe.each(['TypeScript 5', 'TypeScript 7'] as const)('under %s, with declarations checked', (compiler) => {
  async function check(project: string, sources: string[], entries: string[], options: object) {
    write(join(project, 'entries.ts'), entries.map((entry, n) => `export * as entry${n} from '${entry}';`).join('\n'));
    const compilerOptions = { strict: true, target: 'ES2022', noEmit: true, skipLibCheck: false, ...options };
    write(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['entries.ts', ...sources] }));
    expect(await use(compiler, ['--project', '.'], project)).toBe('');
  }

  it('a program for Node compiles without the DOM library', () => {
    const entries = ENTRIES.filter((entry) => entry !== 'millrace/dom');
    return check(server, ['core.ts', 'server.ts'], entries, { module: 'NodeNext', lib: ['ES2022'], types: ['node'] });
  });

  it("a program for browsers compiles without Node's types", () => {
    const entries = [...WITHOUT_DEPENDENCIES, 'millrace/formats', 'millrace/tck'];
    const stricter = { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
    return check(bare, ['core.ts'], entries, { module: 'ESNext', moduleResolution: 'Bundler', types: [], ...stricter });
  });

  it('a program with both compiles', () =>
    check(server, ['core.ts', 'server.ts'], ENTRIES, { module: 'NodeNext', types: ['node'] }));

  it("the operator author's samples compile", () => {
    const samples = blocksOf('docs/writing-operators.md').map(({ code, line }) =>
      write(join(bare, `${line}.ts`), code),
    );
    return check(bare, samples, ['millrace/kit'], { module: 'NodeNext', types: [] });
  });
});

it("an operator author's samples pass their verification with nothing but the tarball", async () => {
  const blocks = blocksOf('docs/writing-operators.md');
  expect(blocks.filter(({ code }) => code.includes('await verifyOperator')).length).toBeGreaterThanOrEqual(3);
  for (const block of blocks) await runBlock(block, join(bare, `author-${block.line}`));
});

describe('bundled for browsers', () => {
  it.each(WITHOUT_DEPENDENCIES)('%s takes in no dependency and nothing from Node', async (entry) => {
    const { inputs, gzipped } = await bundleForBrowsers(`export * from '${entry}';`, bare);
    console.log(`${entry}: ${(gzipped / 1000).toFixed(1)} kB, minified and gzipped`);
    expect(inputs.filter((path) => !path.startsWith('node_modules/millrace/dist/'))).toEqual(['<stdin>']);
  });

  it.each(['Hooks', 'TimeoutError', 'ValidationError'])('%s alone takes under 2 kB', async (name) => {
    const { code } = await bundleForBrowsers(`export { ${name} } from 'millrace';`, bare);
    expect(code.length).toBeLessThan(2000);
  });

  it('millrace/formats takes in nothing from Node', async () => {
    const { inputs } = await bundleForBrowsers("export * from 'millrace/formats';", bare);
    expect(inputs).toContain('node_modules/millrace/dist/entries/formats.js');
  });

  it("the core runs without Node's globals", async () => {
    const program = "import { Flowable } from 'millrace'; Flowable.range(1, 3).delay(1).toList().subscribe(done);";
    const { code } = await bundleForBrowsers(program, bare);
    const web = { setTimeout, clearTimeout, queueMicrotask, performance, AbortController, AbortSignal, console };
    const items = await new Promise((done) => runInNewContext(code, { ...web, done }));
    expect([...(items as number[])]).toEqual([1, 2, 3]);
  });
});
