import type { Stopwatch } from '../../run/stopwatch.js';
import { waitingOf, type Part } from '../../run/survey.js';

type Stage = readonly Part[];

/** A callback that takes this share of the time holds the stream up, whatever the stages are seen to wait for. */
const BUSY_SHARE = 0.35;

const CONSUMER = {};

const identityOf = (stage: Stage): object => stage.at(-1)!.identity;
const busyOf = (stage: Stage): number => stage.reduce((total, { busy = 0 }) => total + busy, 0);

/** What has been seen over some time: how often each stage was waited for, and how busy it had been at the start. */
class Period {
  readonly start = performance.now();
  readonly votes = new Map<object, number>();

  constructor(readonly busy = new Map<object, number>()) {}
}

/** Finds the stage that holds a stream up: one that keeps the thread busy, or else the one that is most waited for. */
export class Bottleneck {
  private readonly whole = new Period();
  private recent = new Period();

  constructor(private readonly consumer: Stopwatch) {}

  /** The stages below the one that everything waits for want items, and those above it have no demand. */
  note(stages: readonly Stage[]): void {
    const awaited = stages.findLast((stage) => waitingOf(stage) === 'work');
    const isWanted = stages.length > 0 && waitingOf(stages.at(-1)!) !== 'consumer';
    const identity = awaited !== undefined && isWanted ? identityOf(awaited) : CONSUMER;
    for (const { votes } of [this.whole, this.recent]) votes.set(identity, (votes.get(identity) ?? 0) + 1);
  }

  /** The bottleneck since the last call, or in the `whole` run. `undefined` stands for the consumer. */
  choose(stages: readonly Stage[], whole: boolean): Stage | undefined {
    const { start, votes, busy: before } = whole ? this.whole : this.recent;
    const busy = new Map(stages.map((stage) => [identityOf(stage), busyOf(stage)])).set(CONSUMER, this.consumer.total);
    this.recent = new Period(busy);
    const [busiest, time] = greatest(
      [...busy].map(([identity, total]) => [identity, total - (before.get(identity) ?? 0)]),
    );
    const [chosen] = time > BUSY_SHARE * (performance.now() - start) && time > 1 ? [busiest] : greatest([...votes]);
    return stages.find((stage) => identityOf(stage) === chosen);
  }
}

const greatest = (scores: [object, number][]): [object, number] =>
  scores.reduce((best, score) => (score[1] > best[1] ? score : best), [CONSUMER, 0]);
