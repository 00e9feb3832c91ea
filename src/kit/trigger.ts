import type { Handlers, Link } from './link.js';
import type { Outlet } from './outlet.js';
import { isPaused } from './pauses.js';
import type { Source } from './source.js';

/** Waits for another stream's first item or its completion. It holds one wait at a time; an error fails the stream. */
export class Trigger {
  private link: Link<unknown> | undefined = undefined;

  /** @internal Whether it measures a silence of the source, and is started anew by each item. */
  onSilence = false;

  constructor(private readonly out: Outlet<unknown>) {}

  start(source: Source<unknown>, task: () => void): void {
    this.stop();
    const link = (this.link = this.out.link().forSignals());
    const fire = (): void => {
      if (this.onSilence) this.finishPause();
      if (this.onSilence && (this.link !== link || this.out.closed)) return;
      link.cancel();
      task();
    };
    link.request(1);
    this.out.attach(source, link, { next: fire, complete: fire });
  }

  stop(): void {
    this.link?.cancel();
    this.link = undefined;
  }

  /** A pause is no silence of the source, so a run that is in one gets another slice first. */
  private finishPause(): void {
    const { pacer } = this.out.run;
    if (!isPaused(this.out) && pacer.catchUp()) pacer.pause?.unwound();
  }
}

/** @internal Connects to a stream whose items only say when to act. */
export function listen<T>(out: Outlet<unknown>, source: Source<T>, handlers: Handlers<T>): void {
  const link = out.link<T>().forSignals();
  link.request(Infinity);
  out.attach(source, link, handlers);
}
