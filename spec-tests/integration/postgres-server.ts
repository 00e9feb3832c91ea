import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DEBIAN_HOME = '/usr/lib/postgresql';

/** PostgreSQL refuses to run as root, so root runs it as the user that Debian's package has made. */
function account() {
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  return process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
}

/** Starts a throwaway server that listens only on a socket in its own temporary folder. */
export async function startPostgres() {
  const bin = join(DEBIAN_HOME, String(Math.max(...readdirSync(DEBIAN_HOME).map(Number))), 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'millrace-pg-'));
  const data = join(folder, 'data');
  const user = account();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: 'C' } };
  execFileSync(join(bin, 'initdb'), ['-D', data, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options);

  const flags = ['-D', data, '-k', folder, '-p', '5432', '-c', 'listen_addresses=', '-c', 'fsync=off'];
  const server = spawn(join(bin, 'postgres'), flags, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit').finally(() => rmSync(folder, { recursive: true }));
  await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => (log += text).includes('ready to accept connections') && resolve());
    exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });

  return {
    config: { host: folder, port: 5432, user: 'test', database: 'postgres', ssl: false },
    env: { PGHOST: folder, PGPORT: '5432', PGUSER: 'test', PGDATABASE: 'postgres' },
    async stop() {
      server.kill('SIGQUIT');
      await exited;
    },
  };
}
