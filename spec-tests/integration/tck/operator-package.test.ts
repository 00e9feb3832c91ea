// The example package, as its author and then its user meet it.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../../../docs/tools/declarations.mjs';
import { build, run, temporaryFolder, write } from '../../docs/project.js';
import { npm, projectWith } from '../package/npm.js';

const folder = temporaryFolder();
const example = join(folder, 'example');
let millrace: string;

async function pack(project: string) {
  const [{ filename }] = Object.values(
    JSON.parse(await npm(['pack', '--json', '--silent', '--pack-destination', folder], project)),
  );
  return join(folder, filename);
}

beforeAll(async () => {
  await build();
  millrace = await pack(ROOT);
  cpSync(join(ROOT, 'docs/examples/operator-package'), example, { recursive: true });
  await npm(['install', '--save-dev', millrace], example);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

it('passes its own tests, with none skipped and no warning', async () => {
  const output = await npm(['test'], example);
  expect(output).toMatch(/pass 23\n. fail 0\n. cancelled 0\n. skipped 0/);
  expect(output).not.toContain('Undeliverable');
});

it('works in an application that has millrace', async () => {
  const application = await projectWith(join(folder, 'application'), [millrace, await pack(example)]);
  const program = `import { Flowable } from 'millrace';
    import { heartbeat } from 'millrace-heartbeat';
    console.log(await Flowable.never().startWithItem('item').compose(heartbeat(1, 'ping')).take(3).toList().toPromise());`;
  expect(await run(process.execPath, [write(join(application, 'main.js'), program)], application)).toBe(
    "[ 'item', 'ping', 'ping' ]\n",
  );
});

it('fails its tests once the operator has a fault', async () => {
  const source = join(example, 'src/heartbeat.ts');
  write(source, readFileSync(source, 'utf8').replace('timer.stop();', ''));
  await expect(npm(['test'], example)).rejects.toThrow('the timed model expects');
});
