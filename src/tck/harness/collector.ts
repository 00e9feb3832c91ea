import { nextTask } from './clock.js';
import type { Trial } from './trial.js';
import { Skip } from './verdicts.js';

type Collect = () => void;

/** By a name that no bundler resolves, as browsers have no such modules. */
const load = <Module>(name: string) => import(/* @vite-ignore */ /* webpackIgnore: true */ name) as Promise<Module>;

async function exposeCollector(): Promise<Collect | undefined> {
  try {
    const v8 = await load<typeof import('node:v8')>('node:v8');
    const vm = await load<typeof import('node:vm')>('node:vm');
    v8.setFlagsFromString('--expose-gc');
    return vm.runInNewContext('gc') as Collect;
  } catch {
    return undefined; // Not Node: the test is skipped, and says why.
  }
}

let exposed: Promise<Collect | undefined> | undefined;

/** Forces one full garbage collection, or skips the test where none can be forced. */
export async function collectGarbage(): Promise<void> {
  const host = globalThis as { gc?: Collect; Bun?: { gc(wait: boolean): void } };
  const collect = host.gc ?? (host.Bun ? () => host.Bun?.gc(true) : await (exposed ??= exposeCollector()));
  const decoy = new WeakRef({});
  await nextTask(); // A WeakRef holds its target until the task that touched it is over.
  collect?.();
  if (decoy.deref()) throw new Skip('No garbage collection can be forced here. Run with the V8 flag --expose-gc.');
}

/** A subscription that is over. This object keeps alive whatever a user would still hold. */
export interface LeakCandidate {
  /** The objects that must be collected all the same. */
  readonly refs: readonly WeakRef<object>[];
  /** Drops the kit's own references to them. */
  release(): void;
}

const ATTEMPTS = 5;

/** The cases that leak. One collection serves them all, as it costs more than all other tests together. */
export async function leaking<Case>(
  trial: Trial,
  cases: Case[],
  play: (each: Case) => Promise<LeakCandidate>,
): Promise<Case[]> {
  // V8 sometimes holds an object for its own reasons, so only a case that leaks in every attempt counts.
  for (let attempt = 0; attempt < ATTEMPTS && cases.length > 0; attempt++) {
    const candidates: LeakCandidate[] = [];
    for (const each of cases) candidates.push(await play(each));
    await trial.rest(3 ** attempt);
    for (const each of candidates) each.release();
    await collectGarbage();
    cases = cases.filter((_, at) => candidates[at].refs.some((ref) => ref.deref()));
  }
  return cases;
}
