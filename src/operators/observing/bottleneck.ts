import { waitingOf, type StageNode, type StagePart } from '../../kit/graph/graph.js';
import { ownTimes, totalsOf, type Times } from './workload.js';

type Stage = readonly StagePart[];

/** A stage that takes this share of the time holds the stream up, whatever the stages are seen to wait for. */
const BUSY_SHARE = 0.35;

const CONSUMER = 'consumer';

/** A stage that is subscribed anew, as above `retry` or in each part of `resumable`, keeps its key. */
const keyOf = (stage: Stage, at: number): string => `${at} ${stage.at(-1)!.name}`;

/** A measuring period: how often each stage has been waited for in it, and each stage's busy time at its start. */
class Period {
  readonly start = performance.now();
  readonly waits = new Map<string, number>();

  constructor(readonly totals: Times = new Map()) {}
}

/** Finds the stage that holds a stream up: one that keeps the thread busy, or else the one that is most waited for. */
export class Bottleneck {
  private readonly whole = new Period();
  private recent = new Period();

  /** The `consumer` is the node that inspects, which stands for all that lies below it. */
  constructor(private readonly consumer: StageNode) {}

  /** Counts a wait for the last stage at work, since those below it only wait for items; or else for the consumer. */
  addSample(stages: readonly Stage[]): void {
    const awaited = stages.findLastIndex((stage) => waitingOf(stage) === 'work');
    const isWanted = stages.length > 0 && waitingOf(stages.at(-1)!) !== 'consumer';
    if (isWanted && awaited < 0) return;
    const key = isWanted ? keyOf(stages[awaited], awaited) : CONSUMER;
    for (const { waits } of [this.whole, this.recent]) waits.set(key, (waits.get(key) ?? 0) + 1);
  }

  /** The bottleneck since the last call, or in the `whole` run. `undefined` stands for the consumer. */
  choose(nodes: readonly StageNode[], stages: readonly Stage[], whole: boolean): Stage | undefined {
    const { start, waits, totals } = whole ? this.whole : this.recent;
    const all = [...nodes, this.consumer];
    this.recent = new Period(totalsOf(all));
    const own = ownTimes(all, totals, this.recent.totals);
    const busyOf = (stage: Stage): number => stage.reduce((total, { identity }) => total + (own.get(identity) ?? 0), 0);
    const waitsFor = (stage: Stage, at: number): number => waits.get(keyOf(stage, at)) ?? 0;
    const [busiest, time] = greatest(stages, busyOf, own.get(this.consumer));
    if (time > BUSY_SHARE * (performance.now() - start) && time > 1) return busiest;
    return greatest(stages, waitsFor, waits.get(CONSUMER))[0];
  }
}

/** The stage with the greatest score, unless none beats the consumer's. */
function greatest(stages: readonly Stage[], scoreOf: (stage: Stage, at: number) => number, consumers = 0) {
  const scores = stages.map((stage, at): [Stage | undefined, number] => [stage, scoreOf(stage, at)]);
  return scores.reduce((best, score) => (score[1] > best[1] ? score : best), [undefined, consumers]);
}
