// Runs nats-server on loopback, with its data in a temporary folder. The tests and benchmarks use it too.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const HOST = '127.0.0.1';
const taken = new Set();

/** From below the range of outgoing connections, so that none takes the port while its server restarts. */
async function freePort() {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    if (taken.has(port)) continue;
    taken.add(port);
    const probe = createServer().listen(port, HOST);
    try {
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}

class LocalServer {
  #folder = mkdtempSync(join(tmpdir(), 'millrace-nats-'));
  #program;
  #flags;
  #child;

  constructor(port, flags, program) {
    this.#program = program;
    this.name = `server-${port}`;
    this.url = `nats://${HOST}:${port}`;
    this.#flags = ['-js', '-a', HOST, '-p', port, '-n', this.name, '-sd', this.#folder, ...flags];
    process.on('exit', this.#abandon);
  }

  start() {
    // Debian puts the program in /usr/sbin, which is not on every user's path.
    const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
    const child = (this.#child = spawn(this.#program, this.#flags, { env, stdio: ['ignore', 'ignore', 'pipe'] }));
    return new Promise((resolve, reject) => {
      let log = '';
      child.stderr.on('data', (text) => (log = log.slice(-2000) + text).includes('Server is ready') && resolve(this));
      child.on('error', (cause) => reject(new Error('Cannot run nats-server. Is it installed?', { cause })));
      child.on('close', () => reject(new Error(`nats-server stopped before it was ready:\n${log}`)));
    });
  }

  /** Keeps the data, for another `start`. */
  async stop(signal = 'SIGKILL') {
    if (this.#child.kill(signal)) await once(this.#child, 'exit');
  }

  async remove() {
    await this.stop();
    process.off('exit', this.#abandon);
    this.#abandon();
  }

  #abandon = () => {
    this.#child?.kill('SIGKILL');
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  };
}

export async function startServer(flags = [], program = 'nats-server') {
  return new LocalServer(await freePort(), flags, program).start();
}

export async function startCluster(size, program) {
  const routes = await Promise.all(Array.from({ length: size }, async () => `nats://${HOST}:${await freePort()}`));
  const flagsFor = (route) => ['--cluster_name', 'local', '--cluster', route, '--routes', routes.join()];
  return Promise.all(routes.map((route) => startServer(flagsFor(route), program)));
}
