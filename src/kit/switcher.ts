import type { Handlers, Link } from './link.js';
import type { Outlet } from './outlet.js';
import type { Source } from './source.js';

/** Feeds an outlet from one source after another, carrying unmet demand over. */
export class Switcher<T> {
  private link: Link<T> | undefined = undefined;
  private waiting: [Source<T>, Partial<Handlers<T>>] | undefined = undefined;
  private subscribing = false;

  constructor(private readonly out: Outlet<T>) {}

  /** Serves as the operator's `request`. */
  readonly request: () => void = this.passDemand.bind(this);

  /** Cancels the current source. */
  stop(): void {
    this.link?.cancel();
  }

  /** Cancels the current source and goes on with `source`. By default its signals pass straight through. */
  switchTo(source: Source<T>, handlers: Partial<Handlers<T>> = {}): void {
    this.stop();
    this.waiting = [source, handlers];
    // A source that ends while it is being subscribed must not deepen the stack.
    if (this.subscribing) return;
    this.subscribing = true;
    while (this.waiting !== undefined) {
      const [next, nextHandlers] = this.waiting;
      this.waiting = undefined;
      this.subscribe(next, nextHandlers);
    }
    this.subscribing = false;
  }

  private passDemand(): void {
    this.link?.requestUpTo(this.out.demand);
  }

  private subscribe(source: Source<T>, { next, error, complete }: Partial<Handlers<T>>): void {
    const { out } = this;
    this.link = out.link();
    this.request();
    out.attach(source, this.link, {
      next: next ?? ((item) => out.push(item)),
      // A switch in mid-slice asks for too much, and the source counts on all that it was asked for being taken.
      slice: next
        ? undefined
        : (cursor) => out.ready && cursor.end - cursor.position <= out.demand && out.pushSlice(cursor),
      error,
      complete,
    });
  }
}
