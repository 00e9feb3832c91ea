import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export async function inTemporaryFolder(work) {
  const folder = await mkdtemp(join(tmpdir(), 'millrace-bench-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

const ROOT = new URL('../../', import.meta.url).href;

function timeContender(root, args, execArgv) {
  return new Promise((resolve, reject) => {
    fork(new URL('bench/harness/contender.mjs', root), args, { execArgv })
      .on('message', resolve)
      .on('close', (code) => reject(new Error(`${args[2]} gave no figure for "${args[1]}" (exit code ${code}).`)));
  });
}

/** The same suite in the checkout at `root`, and which of its contenders for the case are ours. */
async function twinOf(suiteUrl, caseName, root) {
  const url = suiteUrl.replace(ROOT, root);
  const { cases = [] } = existsSync(new URL(url)) ? await import(url) : {};
  const names = Object.keys(cases.find(({ name }) => name === caseName)?.contenders ?? {});
  return { url, root, names: names.filter((name) => name.startsWith('millrace')) };
}

const medians = (samples) =>
  Object.fromEntries([...samples].map(([who, times]) => [who, times.sort((a, b) => a - b)[(times.length - 1) >> 1]]));

/** Nanoseconds an item for each contender, here and in the baseline: the median of its rounds. Throws if their results differ. */
export function measureCase(suiteUrl, { name, contenders, flags = {}, prepare }, { rounds, only, baseline }) {
  return inTemporaryFolder(async (folder) => {
    await prepare?.(folder);
    const samples = new Map(
      Object.keys(contenders)
        .filter((who) => only.test(who))
        .map((who) => [who, []]),
    );
    const twin = baseline && (await twinOf(suiteUrl, name, pathToFileURL(join(baseline, '/')).href));
    const before = new Map(twin?.names.filter((who) => samples.has(who)).map((who) => [who, []]));
    let first;
    // The contenders take turns, so that a busy spell of the machine falls on all of them.
    for (let round = 0; round < rounds; round++) {
      for (const [who, times] of samples) {
        const { ns, result } = await timeContender(ROOT, [suiteUrl, name, who, folder], flags[who] ?? []);
        first ??= { who, result };
        if (result !== first.result)
          throw new Error(`${name}: ${who} gave ${result}, but ${first.who} ${first.result}.`);
        times.push(ns);
        before.get(who)?.push((await timeContender(twin.root, [twin.url, name, who, folder], flags[who] ?? [])).ns);
      }
    }
    return { ns: medians(samples), baseline: medians(before) };
  });
}
