// The `no-run` blocks that need a server or a signal, run with one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { blocksOf } from './blocks.js';
import { build, linkedProject, run, temporaryFolder, write } from './project.js';

let folder: string, project: string;
beforeAll(async () => {
  await build();
  folder = temporaryFolder();
  project = linkedProject(folder);
}, 180_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Writes the code as main.mjs in a folder of its own, and gives that folder. */
function program(name: string, code: string) {
  const compiled = ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext });
  return dirname(write(join(project, name, 'main.mjs'), compiled));
}

describe("the README's first example", () => {
  async function runAgainst(status: number, received: unknown[] = []) {
    const server = createServer(async (request, response) => {
      received.push(...(await json(request).catch(() => [])));
      response.writeHead(status).end();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());

    const cwd = program(`readme-${status}`, blocksOf('README.md')[0].code.replace('8080', server.address().port));
    const rows = Array.from({ length: 2400 }, (_, id) => `${id},${id % 2 ? 'paid' : 'open'}\n`);
    writeFileSync(join(cwd, 'orders.csv.gz'), gzipSync(`id,status\n${rows.join('')}`));
    return run(process.execPath, ['main.mjs'], cwd);
  }

  it('counts the orders that the server has taken', async () => {
    const received = [];
    expect(await runAgainst(200, received)).toBe('1200 orders saved\n');
    expect(received).toHaveLength(1200);
  });

  it('fails, and claims nothing, when the server answers 500', async () => {
    const { message } = await runAgainst(500).catch((error) => error);
    expect(message).toMatch(/ended with status 1:[^]*HttpError.*500/);
    expect(message).not.toContain('orders saved');
  });
});

describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
  const [givingUp, finishing] = blocksOf('docs/stopping.md').filter(({ code }) => code.includes('SIGINT'));

  /** Runs a program that replaces results.jsonl, and interrupts it once it has some results. */
  async function interrupt(name: string, code: string) {
    const cwd = program(name, code);
    const results = write(join(cwd, 'results.jsonl'), 'old\n');
    const child = spawn(process.execPath, ['main.mjs'], { cwd, timeout: 50_000, killSignal: 'SIGKILL' });
    let [stdout, stderr] = ['', ''];
    child.stderr.on('data', (text) => (stderr += text));
    child.stdout.on('data', (text) => {
      stdout += text;
      if (!child.killed && stdout.split('\n').length > 6) child.kill('SIGINT');
    });
    const [status] = await once(child, 'close');
    expect([stderr, readdirSync(cwd).sort()]).toEqual(['', ['main.mjs', 'results.jsonl']]);
    return { status, started: stdout.match(/starting/g)!.length, content: readFileSync(results, 'utf8') };
  }

  it('leaves the old file to a job that gives up', async () => {
    expect(await interrupt('giving-up', givingUp.code)).toMatchObject({ status: 130, content: 'old\n' });
  });

  it('loses no item of a job that finishes what has begun', async () => {
    const { status, started, content } = await interrupt('finishing', finishing.code);
    expect(status).toBe(0);
    expect(content).toBe(Array.from({ length: started }, (_, at) => `{"id":${at + 1}}\n`).join(''));
  });
});
