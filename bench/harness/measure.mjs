import { fork } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export async function inTemporaryFolder(work) {
  const folder = await mkdtemp(join(tmpdir(), 'millrace-bench-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function timeContender(args, execArgv) {
  return new Promise((resolve, reject) => {
    fork(new URL('contender.mjs', import.meta.url), args, { execArgv })
      .on('message', resolve)
      .on('close', (code) => reject(new Error(`${args[2]} gave no figure for "${args[1]}" (exit code ${code}).`)));
  });
}

/** Nanoseconds an item for each contender: the median of its rounds. Throws if their results differ. */
export function measureCase(suiteUrl, { name, contenders, flags = {}, prepare }, { rounds, only }) {
  return inTemporaryFolder(async (folder) => {
    await prepare?.(folder);
    const samples = new Map(
      Object.keys(contenders)
        .filter((who) => only.test(who))
        .map((who) => [who, []]),
    );
    let first;
    // The contenders take turns, so that a busy spell of the machine falls on all of them.
    for (let round = 0; round < rounds; round++) {
      for (const [who, times] of samples) {
        const { ns, result } = await timeContender([suiteUrl, name, who, folder], flags[who] ?? []);
        first ??= { who, result };
        if (result !== first.result)
          throw new Error(`${name}: ${who} gave ${result}, but ${first.who} ${first.result}.`);
        times.push(ns);
      }
    }
    return Object.fromEntries(
      [...samples].map(([who, times]) => [who, times.sort((a, b) => a - b)[(rounds - 1) >> 1]]),
    );
  });
}
