import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../../../docs/tools/declarations.mjs';
import { run, temporaryFolder, write } from '../../docs/project.js';
import { npm, projectWith } from './npm.js';

let folder: string, origin: string;

// A repository of the files as they are now, committed or not.
beforeAll(async () => {
  folder = temporaryFolder();
  origin = join(folder, 'origin');
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of listed.split('\0').filter((name) => name !== '' && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(origin, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], [...author, 'commit', '--message', 'Test']]) {
    await run('git', args, origin);
  }
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function clone(name: string) {
  await run('git', ['clone', origin, name], folder);
  return join(folder, name);
}

describe.concurrent('a checkout', () => {
  it('installs from its git URL', async () => {
    const project = await projectWith(join(folder, 'user'), [`git+${pathToFileURL(origin)}`]);
    write(join(project, 'a.csv'), 'n\n1\n2\n');
    const program = "import { readCsv } from 'millrace/node'; readCsv('a.csv').count().subscribe(console.log);";
    expect(await run(process.execPath, [write(join(project, 'main.js'), program)], project)).toBe('2\n');
    expect(existsSync(join(project, 'node_modules/millrace/dist/entries/core.d.ts'))).toBe(true);
  });

  it('runs `npm start` when freshly cloned, and stays clean', async () => {
    const fresh = await clone('started');
    expect(await npm(['start'], fresh)).toMatch(/[\d,]{7} flights are in \d+ Parquet files/);
    expect(await run('git', ['status', '--porcelain'], fresh)).toBe('');
  });

  it('can be packed when freshly cloned', async () => {
    const fresh = await clone('packed');
    const tarball = (await npm(['pack', '--silent'], fresh)).trim();
    expect(await run('tar', ['-tzf', tarball], fresh)).toContain('package/dist/entries/core.js');
  });

  it('runs `npm test` when freshly cloned, and never keeps a stale build', async () => {
    const fresh = await clone('tested');
    const [source, output] = [join(fresh, 'src/gone.ts'), join(fresh, 'dist/gone.js')];
    write(source, 'export const gone = 1;\n');
    expect(await npm(['test', '--', 'spec-tests/consumers/consumers.test.ts'], fresh)).toMatch(/Test Files +1 passed/);
    expect(existsSync(output)).toBe(true);

    rmSync(source);
    const packed = await npm(['pack', '--dry-run', '--json'], fresh);
    expect(packed).toContain('dist/entries/core.js');
    expect(packed).not.toContain('dist/gone');

    const index = join(fresh, 'dist/entries/core.js');
    const built = readFileSync(index, 'utf8');
    write(index, '');
    await npm(['run', 'setup'], fresh);
    expect(readFileSync(index, 'utf8')).toBe(built);
  });
});
