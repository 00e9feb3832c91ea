import { isPromiseLike } from '../../protocol/promises.js';
import { receive, send, serializeError, type BatchFault, type BatchReport, type WorkerJob } from './messages.js';
import type { MessagePort } from 'node:worker_threads';

type Work = (item: unknown) => unknown;

// A thread belongs to one subscription, so it loads its function once.
let work: Work | undefined;

async function load({ url, exportName }: WorkerJob): Promise<Work> {
  const exported: Record<string, unknown> = await import(url);
  if (typeof exported[exportName] === 'function') return exported[exportName] as Work;
  const names = Object.keys(exported).join(', ') || 'nothing';
  throw new TypeError(`Its export "${exportName}" is not a function. It exports: ${names}.`);
}

/** Runs in a worker thread: maps the batch that waits on `port`, and leaves the results there. */
export async function runBatch({ job, port }: { job: WorkerJob; port: MessagePort }): Promise<BatchReport> {
  const results: unknown[] = [];
  let fault: BatchFault | undefined;
  let start = 0;
  try {
    work ??= await load(job);
    start = performance.now();
    for (const item of receive(port)) {
      const result = work(item);
      results.push(isPromiseLike(result) ? await result : result);
    }
  } catch (error) {
    fault = { stage: work === undefined ? 'loading' : 'working', thrown: serializeError(error) };
  }
  const thrown = send(port, results, job.transfer);
  const milliseconds = performance.now() - start;
  // The thread may be stopped as soon as it has answered, and what it has logged must be out by then.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
  return { milliseconds, fault: thrown === undefined ? fault : { stage: 'replying', thrown } };
}
