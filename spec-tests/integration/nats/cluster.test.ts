import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect, nanos } from '@nats-io/transport-node';
import { Flowable } from 'millrace';
import { writeJetStream } from 'millrace/nats';
import { expect, it, onTestFinished, vi } from 'vitest';
import { formedCluster, onEachServer } from './support.js';

const TOTAL = 100_000;
const MAX_ACK_PENDING = 1000;
const PADDING = 'x'.repeat(200);

const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 250 });

function startWorker(file, urls) {
  writeFileSync(file, '');
  const child = fork(new URL('cluster-worker.mjs', import.meta.url), [file, ...urls], { execArgv: ['--expose-gc'] });
  const samples = [];
  child.on('message', ({ stuck, memory }) => (stuck ? child.kill('SIGKILL') : samples.push(memory)));
  onTestFinished(() => void child.kill('SIGKILL'));
  const numbers = () => readFileSync(file, 'utf8').split('\n').slice(0, -1).map(Number);
  return { child, samples, numbers, exited: once(child, 'exit') };
}

/** Each step is repeated until the cluster has a leader for it. */
async function createConsumer(manager) {
  await until(() =>
    manager.streams.add({ name: 'NUMBERS', subjects: ['numbers'], num_replicas: 3, duplicate_window: nanos(900_000) }),
  );
  const config = {
    durable_name: 'work',
    ack_policy: 'explicit',
    ack_wait: nanos(5000),
    max_ack_pending: MAX_ACK_PENDING,
  };
  await until(() => manager.consumers.add('NUMBERS', config));
}

onEachServer((program) => {
  it('processes every message on a cluster of three, though a worker is killed and a server restarted', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'millrace-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const servers = await formedCluster(3, program);
    onTestFinished(() => Promise.all(servers.map((server) => server.remove())));
    const urls = servers.map(({ url }) => url);
    const connection = await connect({ servers: urls, ignoreClusterUpdates: true, maxReconnectAttempts: -1 });
    onTestFinished(() => connection.close());
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 3000 });
    const consumerInfo = () => manager.consumers.info('NUMBERS', 'work');
    await createConsumer(manager);

    // Each worker starts on a server of its own.
    const workers = urls.map((_, n) => startWorker(join(folder, `${n}`), [...urls.slice(n), ...urls.slice(0, n)]));
    const processed = () => workers.flatMap(({ numbers }) => numbers());
    const reached = (count) => until(() => expect(new Set(processed()).size).toBeGreaterThanOrEqual(count));
    const publish = (from, to) => {
      const messages = Flowable.range(from, to - from).map((n) => ({ n, padding: PADDING }));
      return writeJetStream(connection, 'numbers', messages, { timeout: 120_000 }).toPromise();
    };

    // The messages come in parts, so that each blow falls midway however fast the machine is.
    await until(async () => expect((await consumerInfo()).num_waiting).toBeGreaterThanOrEqual(3));
    await Promise.all([publish(0, 30_000), reached(25_000)]);
    const { leader } = (await until(consumerInfo)).cluster;
    const restarted = servers.find(({ name }) => name === leader);
    // Not the leader's own worker, which is to live through the loss of its server.
    const killed = workers[(servers.indexOf(restarted) + 1) % 3];
    const survivors = workers.filter((worker) => worker !== killed);

    await new Promise((resolve) => killed.child.send('stick', resolve));
    await publish(30_000, 50_000);
    await Promise.all([publish(50_000, 70_000), reached(52_000).then(() => restarted.stop('SIGTERM'))]);
    await Promise.all([publish(70_000, TOTAL), restarted.start()]);
    await reached(TOTAL);
    await until(async () => expect(await consumerInfo()).toMatchObject({ num_pending: 0, num_ack_pending: 0 }));
    for (const { child } of survivors) child.disconnect();
    expect(await killed.exited).toEqual([null, 'SIGKILL']);
    for (const { exited } of survivors) expect(await exited).toEqual([0, null]);

    const numbers = processed();
    const distinct = new Set(numbers);
    const duplicates = numbers.length - distinct.size;
    const growth = workers.map(({ samples }) => Math.max(...samples) - samples[0]);
    const shares = workers.map((worker) => worker.numbers().length);
    console.log(`${duplicates} duplicates; messages by worker: ${shares}; growth in KB: ${growth.map((n) => n >> 10)}`);

    expect(Array.from({ length: TOTAL }, (_, n) => n).filter((n) => !distinct.has(n))).toEqual([]);
    expect((await until(() => manager.streams.info('NUMBERS'))).state.messages).toBe(TOTAL);
    expect(duplicates).toBeGreaterThan(0);
    // Each blow repeats about what was unacknowledged. The margin is for further elections on a busy machine.
    expect(duplicates).toBeLessThan(10 * MAX_ACK_PENDING);
    for (const { samples } of workers) expect(samples.length).toBeGreaterThan(1);
    // A survivor that kept its messages would grow by 8 MB in their data alone.
    expect(Math.max(...growth)).toBeLessThan(4 * 2 ** 20);
  });
});
