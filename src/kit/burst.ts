import { inNextTurn } from '../run/pause.js';
import type { InRun } from './pauses.js';

const LONGEST_BURST = 1024;

/**
 * Counts the reads or writes of a Node stream, and has them wait with the paused runs every so often, whatever the
 * consumer. Node queues a callback for each, which would fill the memory if the stream never had to wait.
 */
export class Burst {
  /** Whether it is waiting, until `resume` is called. */
  over = false;
  private length = 0;

  constructor(
    private readonly stage: InRun,
    private readonly resume: () => void,
  ) {}

  /** Counts one, and says whether that was the last before a wait. */
  count(): boolean {
    if (++this.length === LONGEST_BURST) this.end();
    return this.over;
  }

  end(): void {
    if (this.over) return;
    this.over = true;
    inNextTurn(this.restart.bind(this));
  }

  private restart(): void {
    this.over = false;
    this.length = 0;
    this.stage.run.enter(this.resume);
  }
}
