import type { Subscription } from '../protocol/interfaces.js';
import type { Edge } from './graph/graph.js';
import { Link, type Handlers, type LinkOwner } from './link.js';
import type { InRun } from './pauses.js';
import type { Source } from './source.js';
import { attachWithin } from './stack-break.js';
import type { Temperature } from './temperature.js';

/** How many inputs `inspect` remembers for one stage. */
const MOST_INPUTS = 16;

/** The open links of an outlet. */
export class Upstreams {
  /** The stage's first input, or the one that has taken the place of that. */
  input: Edge | undefined = undefined;
  /** Set once a user's callback has made a stream of an item. All that are subscribed from then on are such streams. */
  inners: Temperature | undefined = undefined;
  private first: Link<unknown> | undefined = undefined;
  private others: Set<Link<unknown>> | undefined = undefined;
  /** Whether a link has taken the place of one that has ended, as under `retry`. */
  private resubscribing = false;
  /** For `inspect`: the last link to each input, so that one that has ended is still seen. */
  private timed: Map<object, Edge> | undefined = undefined;

  constructor(private readonly owner: LinkOwner & InRun & { readonly closed: boolean; readonly depth: number }) {}

  add<T>(onSubscribed?: () => void): Link<T> {
    const { first, owner } = this;
    const link = new Link<T>(owner, onSubscribed);
    if (owner.closed) link.cancel();
    // Most operators have one link at a time, and are spared the set.
    else if (first === undefined || first.closed) {
      this.first = link;
      this.resubscribing = first !== undefined;
    } else (this.others ??= new Set()).add(link);
    return link;
  }

  attach<T>(source: Source<T>, link: Link<T>, handlers: Handlers<T>): void {
    const { run, depth, onDiscard } = this.owner;
    if (this.inners !== undefined) link.inner = true;
    else if (!link.inner && (this.input?.closed ?? true)) this.input = link;
    if (run.observation?.timed && !link.inner) this.remember(source, link);
    // A stream that subscribes again and again may have no item to count.
    if (this.resubscribing || !run.pacer.isNew) run.pacer.spend(1, false);
    if (link.closed) source.forgo(onDiscard);
    else if (run.active) attachWithin(depth, source, link.handleWith(handlers));
    else this.attachLater(source, link, handlers);
  }

  remove(link: Subscription): void {
    this.others?.delete(link as Link<unknown>);
  }

  cancel(): void {
    this.first?.cancel();
    if (this.others !== undefined) for (const link of this.others) link.cancel();
  }

  /** The inputs and the open links, each once. With `inners` false, a stage's many inner streams are left out. */
  *edges(inners: boolean): Iterable<Edge> {
    const inputs = new Set<Edge | undefined>([...(this.timed?.values() ?? []), this.input]);
    for (const input of inputs) if (input !== undefined) yield input;
    if (this.first?.closed === false && !inputs.has(this.first)) yield this.first;
    if (this.others === undefined || (!inners && this.inners !== undefined)) return;
    for (const link of this.others) if (!inputs.has(link)) yield link;
  }

  private attachLater<T>(source: Source<T>, link: Link<T>, handlers: Handlers<T>): void {
    link.upcoming = source;
    this.owner.run.defer(() => {
      link.upcoming = undefined;
      this.attach(source, link, handlers);
    });
  }

  private remember(source: object, link: Edge): void {
    const timed = (this.timed ??= new Map()).set(source, link);
    if (timed.size > MOST_INPUTS) timed.delete(timed.keys().next().value!);
  }
}
