import { warn } from '../../protocol/warnings.js';
import { nodesAbove, partsOf, stagesOf, titleOf, waitingOf, type Edge, type StagePart } from './graph.js';

interface Process {
  exitCode?: unknown;
  on?(event: 'beforeExit' | 'exit', listener: () => void): unknown;
}

/** A run that is forgotten and never ends would be kept alive here, so only so many are watched. */
const MOST_WATCHED = 64;

/** Node's exit code when a top-level `await` never settles. */
const UNSETTLED_AWAIT = 13;

const unsettled = new Set<Edge>();
let listening = false;

/** Watches the link of a consumer that somebody awaits, in case Node runs out of work while that is waiting. */
export function watchForStall(link: Edge): void {
  // The oldest is likely to be the job itself.
  if (unsettled.size === MOST_WATCHED) unsettled.delete([...unsettled][MOST_WATCHED / 2]);
  unsettled.add(link);
  if (listening) return;
  listening = true;
  const { process } = globalThis as { process?: Process };
  let idle = false;
  // Only `exit` is sure to be the end, and only `beforeExit` shows that the program has not asked for it.
  process?.on?.('beforeExit', () => (idle = true));
  process?.on?.('exit', () => idle && report(process.exitCode === UNSETTLED_AWAIT));
}

export function stopWatching(link: Edge): void {
  unsettled.delete(link);
}

const WORDS = {
  source: 'waits for the stage above',
  consumer: 'waits for demand',
  work: 'waits for its own work',
  nothing: 'has ended',
};

function describe(stage: readonly StagePart[], at: number): string {
  const waitingFor = waitingOf(stage);
  const state = at === 0 && waitingFor === 'work' ? 'waits for its input' : WORDS[waitingFor];
  const held = stage.reduce((total, part) => total + part.held, 0);
  return `  ${titleOf(stage, at)} ${state}; it has emitted ${stage.at(-1)!.emitted}${held > 0 ? ` and holds ${held}` : ''}`;
}

/** An iterator that asks for nothing may just have been put down, unless the program itself is stuck. */
function report(isStuck: boolean): void {
  const runs = [...unsettled]
    .filter(({ closed, outstanding }) => !closed && (isStuck || outstanding! > 0))
    .map((link) => stagesOf(nodesAbove(link, true).flatMap(partsOf)).map(describe).join('\n'));
  const heading =
    'millrace: the process is exiting before this run has ended, since nothing is left that could wake it.';
  for (const run of new Set(runs)) warn('RUN_STALLED', `${heading}\n${run}`);
}
