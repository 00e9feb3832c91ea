// A worker that switches on each mutant that it is sent, and answers with the first test of the kit that fails.
import { parentPort, workerData } from 'node:worker_threads';

const stryker = (globalThis.__stryker__ = {});
const { testsOf } = await import(workerData.bundle);

async function firstFailure() {
  for (const { result } of testsOf(workerData.target)) {
    parentPort.postMessage({ alive: true });
    const { status, name, message } = await result();
    if (status === 'failed') return { test: name, message };
  }
  return {};
}

parentPort.on('message', async (id) => {
  stryker.activeMutant = id;
  parentPort.postMessage(await firstFailure());
});
