import { folds } from '../fusion/stages-of.js';
import type { Discard } from '../kit/discards.js';
import type { Ending } from '../kit/ending.js';
import { stageOf } from '../kit/graph/route.js';
import type { Outlet } from '../kit/outlet.js';
import { followPause } from '../kit/pauses.js';
import type { Sink, Source } from '../kit/source.js';
import { disposable } from '../protocol/disposable.js';
import type { Member } from './hub.js';
import { PacedHub, type Pace } from './paced-hub.js';

/** A shared stream takes about as much of the stack as this many operators. */
const STACK_DEPTH = 3;

/** One subscription to a shared source, which its subscribers join. With an `owner`, it is a part of the run of that. */
export class Connection<T> extends PacedHub<T> {
  readonly handle = disposable();
  depth = 0;
  /** Whether it has called its source, so that what comes now comes synchronously. */
  private calling = false;
  private stopped = false;

  constructor(
    name: string,
    pace: Pace<T>,
    private readonly owner?: Outlet<unknown>,
  ) {
    super(name, pace, owner);
  }

  connect(source: Source<T>): void {
    if (this.connected) return;
    const { link, members, owner } = this;
    this.connected = true;
    let watcher = owner?.onDiscard ?? this.firstWatcher();
    // One subscriber is told what the source discards, so that nothing is released twice.
    const tell: Discard = (item) => (watcher = owner?.onDiscard ?? this.firstWatcher() ?? watcher)!(item);
    link.onDiscard = this.waiting.onDiscard = watcher && tell;
    for (const member of members) this.welcome(member);
    const depth = (this.depth = this.round.reduce((deepest, { out }) => Math.max(deepest, out.depth), 0) + STACK_DEPTH);
    this.supply();
    this.calling = true;
    if (owner === undefined) this.shared.start(depth, source, link);
    else owner.attach(source, link, this.handlers);
    this.calling = false;
  }

  override stop(): void {
    this.stopped = true;
    super.stop();
  }

  protected override changed(member: Member<T>): void {
    const { out } = member;
    if (this.connected && member.sameContext === undefined) this.welcome(member);
    if (out.closed) this.shared.remove(out);
    if (this.connected) followPause(this, out);
    super.changed(member);
    if (this.members.size === 0 && (this.stopped || this.ending !== undefined)) this.shared.endWith(out);
    followPause(out, this);
  }

  protected override read(ahead: number): void {
    const { calling } = this;
    // Without subscribers, `replay` keeps reading a source that has its own pace. A synchronous one would never stop.
    if (this.members.size === 0 && this.pace.lazy && (calling || this.shared.isResuming)) return;
    this.calling = true;
    super.read(ahead);
    this.calling = calling;
  }

  protected override close(outcome: Ending): void {
    this.handle.onDispose = undefined;
    this.handle.dispose();
    super.close(outcome);
  }

  private firstWatcher(): Discard | undefined {
    return this.round.find(({ out }) => out.onDiscard)?.out.onDiscard;
  }

  private welcome(member: Member<T>): void {
    member.sameContext = this.shared.add(member.out);
    member.relays = reachesOperator(member.sink);
    member.out.upstreams.input = this.link;
  }
}

function reachesOperator(sink: Pick<Sink<never>, 'downstream'>): boolean {
  return (
    stageOf(sink) !== undefined || (sink.downstream !== undefined && !folds(sink) && reachesOperator(sink.downstream))
  );
}
