import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seeded } from '../../jobs/support.js';
import { eventually, run, script, useFolder } from '../../support/files.js';
import { prepare, runJob } from './job.mjs';
import { contentOf, start } from './support.js';

const CHILD = new URL('child.mjs', import.meta.url);
const folder = useFolder();

test('SIGKILLs at random moments change no output, and repeat only the part under way', async () => {
  const [clean, killed, effects, count] = [folder.path('clean'), folder.path('killed'), folder.path('effects'), 30_000];
  for (const path of [clean, killed]) prepare(path, count);
  const total = await runJob(clean, { every: Infinity });

  const random = seeded(17);
  const args = [killed, JSON.stringify({ every: 10, maxSize: 400, effects })];
  const committed = () => (existsSync(`${killed}/job`) ? JSON.parse(readFileSync(`${killed}/job`, 'utf8')).items : 0);
  let kills = 0;
  for (; kills < 25 && committed() < count / 2; kills++) {
    const before = committed();
    const { child, ended } = start(CHILD, args);
    await once(child, 'message');
    // Most runs get past a commit first, so that the kills are spread over the job on a machine of any speed.
    if (random(4) > 0) await eventually(() => expect(committed()).toBeGreaterThan(before));
    await sleep(random(40));
    child.kill('SIGKILL');
    expect(await ended).toEqual({ stdout: '', stderr: '', status: 'SIGKILL' });
  }
  expect(await start(CHILD, args).ended).toEqual({ stdout: `${total}\n`, stderr: '', status: 0 });
  expect(contentOf(killed)).toEqual(contentOf(clean));
  expect(kills).toBeGreaterThan(5);

  const entries = readFileSync(effects, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const [partOf, sizeOf, wrong] = [new Map(), new Map(), []];
  const keeps = (map, key, value) => (map.get(key) ?? map.set(key, value).get(key)) === value;
  entries.forEach(([number, first, offset, id], at) => {
    const same = id === 'end' ? keeps(sizeOf, number, offset) : id === first + offset && keeps(partOf, id, number);
    if (!same || number < entries[at - 1]?.[0]) wrong.push(entries[at]);
  });
  expect([wrong, partOf.size]).toEqual([[], count]);
  expect(entries.length).toBeGreaterThan(count + sizeOf.size);
});

test('a second process is refused, and the next clears all that a killed one has left', async () => {
  const job = (lines) => `process.chdir(process.env.FOLDER);
    const stray = (part) => files.writeLines('stray', part.concatWith(${lines}));
    await files.resumable(['a'], stray, { checkpoint: 'job' }).toPromise();`;
  const env = { FOLDER: folder.path() };
  const first = run('node', script(`setInterval(() => {}, 1000); ${job('Flowable.never()')}`), { env });
  await eventually(() => expect(folder.names().join()).toMatch(/\.tmp/));
  const pid = Number(/lock-\w+-(\d+)/.exec(folder.names().join())[1]);
  const second = await run('node', script(job('[]')), { env }).finally(() => process.kill(pid, 'SIGKILL'));
  expect(second.stderr).toContain(`another job is using it, in process ${pid}`);
  expect((await first).status).toBe('SIGKILL');
  expect(await run('node', script(job('[]')), { env })).toMatchObject({ stderr: '', status: 0 });
  expect(folder.names()).toEqual(['stray']);
});

test('writePartitioned clears the drafts that a killed process has left in its folder', async () => {
  const write = (writer) =>
    script(`await files.writePartitioned(process.env.FOLDER, ['a'], String, ${writer}).toPromise()`);
  const env = { FOLDER: folder.path() };
  await run('node', write("() => process.kill(process.pid, 'SIGKILL')"), { env });
  expect(folder.names()).toEqual([expect.stringMatching(/^\.millrace-/)]);
  await run('node', write('files.writeLines'), { env });
  expect(folder.names()).toEqual(['a']);
});
