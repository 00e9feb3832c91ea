import { Queue } from '../collections/queue.js';
import { inTurns, TIME_SLICE } from '../schedulers/turns.js';
import { afterStack, deferTurn } from './slice.js';

/** What a pause needs of a run. */
export interface Pausable {
  /** The pause that the stack is unwinding for. */
  pause: Pause | undefined;
  /** The pauses that have steps of this run left. */
  pauses: Set<Pause> | undefined;
  resume(step: () => void): void;
}

/** Runs a task in a later turn. All runs share the turns, so that many jobs hold up the event loop no longer than one. */
export const inNextTurn = inTurns(() => deferTurn, TIME_SLICE, false);

/**
 * The rest of a call stack. While the stack unwinds, whatever would signal, request or subscribe leaves that here as
 * a step. Later the steps are taken in the same order, and so nothing happens in another order than without a pause.
 */
export class Pause {
  private readonly runs = new Set<Pausable>();
  private steps = new Queue<[Pausable, () => void]>();

  constructor(run: Pausable) {
    this.include(run);
    afterStack(() => this.unwound());
    inNextTurn(() => this.resume());
  }

  /** Pauses another run that is on the same stack. */
  include(run: Pausable): void {
    run.pause = this;
    this.enlist(run);
  }

  add(run: Pausable, step: () => void): void {
    this.enlist(run);
    this.steps.push([run, step]);
  }

  /** The stack has unwound. What comes now, such as a timer, need not wait for the steps. */
  unwound(): void {
    for (const run of this.runs) if (run.pause === this) run.pause = undefined;
  }

  /** Takes the steps. If one pauses again, the others wait behind what it has left. */
  resume(): void {
    const { steps, runs } = this;
    this.steps = new Queue();
    this.unwound();
    for (const run of runs) run.pauses!.delete(this);
    runs.clear();
    while (steps.size > 0) {
      const [run, step] = steps.shift();
      run.resume(step);
      if (run.pause !== undefined) while (steps.size > 0) run.pause.add(...steps.shift());
    }
  }

  private enlist(run: Pausable): void {
    this.runs.add(run);
    (run.pauses ??= new Set()).add(this);
  }
}
