import { folds } from '../fusion/stages-of.js';
import type { Discard } from '../kit/discards.js';
import { stageOf } from '../kit/graph/route.js';
import type { Outlet } from '../kit/outlet.js';
import type { Sink, Source } from '../kit/source.js';
import { attachWithin } from '../kit/stack-break.js';
import { disposable } from '../protocol/disposable.js';
import type { Ending } from '../protocol/ending.js';
import { currentRun, type Run } from '../run/run.js';
import type { Member } from './hub.js';
import { PacedHub, type Pace } from './paced-hub.js';

/** A shared stream takes about as much of the stack as this many operators. */
const WEIGHT = 3;

/** One run of a shared source, which its subscribers' runs join. With an `owner`, it is a part of the run of that. */
export class SharedRun<T> extends PacedHub<T> {
  readonly connection = disposable();
  depth = 0;
  /** Whether it has called its source, so that what comes now comes synchronously. */
  private calling = false;
  private stopped = false;
  /** The members that count on it not pausing. */
  private readonly synchronous = new Set<Member<T>>();

  constructor(
    name: string,
    pace: Pace<T>,
    private readonly owner?: Outlet<unknown>,
  ) {
    super(name, pace, owner?.run);
  }

  connect(source: Source<T>): void {
    if (this.connected) return;
    const { run, link, members, owner } = this;
    this.connected = true;
    let watcher = owner?.onDiscard ?? this.firstWatcher();
    // One subscriber is told what the source discards, so that nothing is released twice.
    const tell: Discard = (item) => (watcher = owner?.onDiscard ?? this.firstWatcher() ?? watcher)!(item);
    link.onDiscard = this.waiting.onDiscard = watcher && tell;
    run.watched ||= this.round.some(({ out }) => out.run.watched);
    run.inspected ||= this.round.some(({ out }) => out.run.inspected);
    for (const member of members) this.welcome(member);
    const depth = (this.depth = this.round.reduce((deepest, { out }) => Math.max(deepest, out.depth), 0) + WEIGHT);
    this.supply();
    const caller = currentRun();
    if (caller !== undefined) run.follow(caller);
    this.calling = true;
    if (owner === undefined)
      run.begin(undefined, { attach: (sink: Sink<T>) => attachWithin(depth, source, sink) }, link);
    else owner.attach(source, link, this.handlers);
    this.calling = false;
    caller?.follow(run);
  }

  override stop(): void {
    this.stopped = true;
    super.stop();
  }

  protected override changed(member: Member<T>): void {
    if (this.connected && member.atHome === undefined) this.welcome(member);
    // A source that goes on after all have left must not freeze the process.
    if (member.out.closed && this.synchronous.delete(member)) this.run.awaited = this.synchronous.size === 0;
    if (this.connected) this.run.follow(member.out.run);
    super.changed(member);
    if (this.members.size === 0 && (this.stopped || this.ending !== undefined)) this.bequeath(member.out.run);
    member.out.run.follow(this.run);
  }

  protected override read(ahead: number): void {
    const { calling } = this;
    // For nobody, a history is kept up with a source that goes at its own pace. One that answers at once would never end.
    if (this.members.size === 0 && this.pace.lazy && (calling || this.run.resuming)) return;
    this.calling = true;
    super.read(ahead);
    this.calling = calling;
  }

  protected override close(outcome: Ending): void {
    this.connection.onDispose = undefined;
    this.connection.dispose();
    super.close(outcome);
  }

  /** It has no consumer of its own, so what waits for one to finish goes to the last that has joined it. */
  private bequeath(heir: Run): void {
    const { run, owner } = this;
    if (owner !== undefined) return;
    for (const cleanup of run.end() ?? []) heir.onEnd(() => ((run.succeeded = heir.succeeded), cleanup()));
  }

  private firstWatcher(): Discard | undefined {
    return this.round.find(({ out }) => out.onDiscard)?.out.onDiscard;
  }

  private welcome(member: Member<T>): void {
    member.atHome = member.out.run.isAtHomeIn(this.run);
    member.relays = reachesOperator(member.sink);
    if (this.owner !== undefined) return;
    member.out.input = this.link;
    if (!member.out.run.awaited) this.synchronous.add(member);
    this.run.awaited = this.synchronous.size === 0;
    this.run.virtual ||= member.out.run.virtual;
  }
}

function reachesOperator(sink: Pick<Sink<never>, 'downstream'>): boolean {
  return (
    stageOf(sink) !== undefined || (sink.downstream !== undefined && !folds(sink) && reachesOperator(sink.downstream))
  );
}
