import { Claim } from '../../kit/discards.js';
import type { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Trigger } from '../../kit/trigger.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import type { Branch } from '../batching/splitting/branch.js';
import { splitting } from '../batching/splitting/splitter.js';

/** One side of a join: its items, and for each a stream whose first signal ends the item's lifetime. */
export interface Side<T> {
  readonly source: Source<T>;
  readonly lifetime: (item: T) => FlowableInput<unknown>;
}

/** The values whose lifetimes have not ended, oldest first. */
class LiveValues<V> {
  private readonly entries = new Set<{ value: V }>();

  constructor(private readonly scope: Outlet<unknown>) {}

  add(value: V, lifetime: FlowableInput<unknown>, onEnd?: () => void): void {
    const entry = { value };
    this.entries.add(entry);
    new Trigger(this.scope).start(toSource(this.scope.name, lifetime), () => {
      this.entries.delete(entry);
      onEnd?.();
    });
  }

  values(): V[] {
    return Array.from(this.entries, ({ value }) => value);
  }
}

// One item can make many results, so items are taken one by one, and only while results are wanted.
function pace(out: Outlet<unknown>, link: Link<unknown>): void {
  link.requestUpTo(out.demand === Infinity ? Infinity : Math.min(1, out.demand));
}

export function join<L, R, Result>(
  left: Side<L>,
  right: Side<R>,
  combine: (left: L, right: R) => Result,
): Source<Result> {
  return producer<Result>('join', (out) => {
    const lefts = new LiveValues<Claim<L>>(out);
    const rights = new LiveValues<Claim<R>>(out);
    out.onClose(() => [...lefts.values(), ...rights.values()].forEach((claim) => claim.letGo()));
    const links = [out.link<L>(), out.link<R>()] as const;
    const pull = (): void => links.forEach((link) => pace(out, link));
    const complete = (): void => void (links.every((link) => link.closed) && out.complete());

    function follow<T>(
      side: Side<T>,
      link: Link<T>,
      live: LiveValues<Claim<T>>,
      meet: (own: Claim<T>) => Result[],
    ): void {
      out.attach(side.source, link, {
        next(item) {
          const lifetime = toSource('join', side.lifetime(item));
          // An item that meets no other is discarded.
          const claim = new Claim(item, out.onDiscard);
          if (!out.closed) live.add(claim.hold(), lifetime, () => claim.letGo());
          out.attempt(() => meet(claim).forEach((result) => out.push(result)));
          claim.letGo();
          out.drain();
        },
        complete,
      });
    }

    return {
      pull,
      start() {
        pull();
        follow(left, links[0], lefts, (own) => rights.values().map((other) => combine(own.pass(), other.pass())));
        follow(right, links[1], rights, (own) => lefts.values().map((other) => combine(other.pass(), own.pass())));
      },
    };
  });
}

export function groupJoin<L, R, Result>(
  left: Side<L>,
  right: Side<R>,
  combine: (left: L, rights: Source<R>) => Result,
): Source<Result> {
  return splitting<R, Result>('groupJoin', right.source, { endsEarly: true }, (splitter) => {
    const { scope, out, upstream } = splitter;
    const groups = new LiveValues<Branch<R>>(scope);
    const rights = new LiveValues<Claim<R>>(scope);
    scope.onClose(() => rights.values().forEach((claim) => claim.letGo()));
    const leftLink = scope.link<L>();
    let opening = false;
    out.onClose(settle);

    // Groups that are being read outlast the stream of them, but need no more of the left side.
    function settle(): void {
      if (opening) return;
      if (out.closed) leftLink.cancel();
      if (leftLink.closed && upstream.closed) scope.complete();
      splitter.supplyAfterCancel();
    }

    function open(item: L): void {
      opening = true;
      const group = splitter.open<R>((branch) => combine(item, branch))!;
      groups.add(group, left.lifetime(item), () => group.close());
      for (const other of rights.values()) group.push(other.item, other);
      opening = false;
      settle();
      out.drain();
    }

    return {
      start() {
        pace(out, leftLink);
        scope.attach(left.source, leftLink, { next: open, complete: settle });
      },
      pull: () => pace(out, leftLink),
      next(item) {
        const lifetime = toSource('groupJoin', right.lifetime(item));
        const claim = new Claim(item, scope.onDiscard);
        if (!scope.closed) rights.add(claim.hold(), lifetime, () => claim.letGo());
        for (const group of groups.values()) group.push(item, claim);
        claim.letGo();
      },
      complete: settle,
    };
  });
}
