import type { Link } from './link.js';
import type { Outlet } from './outlet.js';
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
      if (this.onSilence) this.out.run.speakUp();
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
}
