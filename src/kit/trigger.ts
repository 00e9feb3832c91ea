import type { Link } from './link.js';
import type { Outlet } from './outlet.js';
import type { Source } from './source.js';

/** Waits for another stream's first item or its completion. It holds one wait at a time; an error fails the stream. */
export class Trigger {
  private link: Link<unknown> | undefined = undefined;

  constructor(private readonly out: Outlet<unknown>) {}

  start(source: Source<unknown>, task: () => void): void {
    this.stop();
    const link = (this.link = this.out.link().forSignals());
    const fire = (): void => {
      link.cancel();
      task();
    };
    link.request(1);
    this.out.attach(source, link, { next: fire, complete: fire });
  }

  stop(): void {
    this.link?.cancel();
  }
}
