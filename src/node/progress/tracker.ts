import type { Gauge } from '../../kit/graph/observing.js';
import type { StageReading } from '../../operators/observing/inspect.js';

/** How a job stands. Times are in milliseconds. */
export interface Status {
  readonly stages: readonly StageReading[];
  /** The most items that any stage has passed on, since a sort or a writer passes on none for a long time. */
  readonly count: number;
  /** Items a second, at the fastest stage. */
  readonly rate: number;
  readonly elapsed: number;
  /** How much of the input has been read, from 0 to 1, if its size is known. */
  readonly share: number | undefined;
  readonly left: number | undefined;
  /** The index of a stage, or -1 for the consumer. */
  readonly bottleneck: number;
}

interface ProgressSample {
  readonly time: number;
  readonly emitted: readonly number[];
  readonly bytes: number;
  readonly bottleneck: number;
}

/** In milliseconds: the rate and the bottleneck are averaged over the first, and the time left over the second. */
const [RATE_WINDOW, ESTIMATE_WINDOW] = [2000, 30_000];

/** Turns the readings of one subscription into steady figures. */
export class Tracker {
  private samples: ProgressSample[] = [];
  /** True once the input was seen partly read. A small file is read at once, and would only ever show a full bar. */
  private gradual = false;

  constructor(private readonly start: number) {}

  /** In the `last` status, the rate and the bottleneck are those of the whole run. */
  read(time: number, stages: readonly StageReading[], gauges: readonly Gauge[], last: boolean): Status {
    const bytes = gauges.reduce((sum, gauge) => sum + gauge.done, 0);
    const size = gauges.reduce((sum, gauge) => sum + (gauge.total ?? NaN), 0);
    const emitted = stages.map((stage) => stage.emitted);
    const now = { time, emitted, bytes, bottleneck: stages.findIndex((stage) => stage.bottleneck) };
    const earlier = last ? [] : this.samples;
    const before = earlier.findLast((sample) => sample.time <= time - RATE_WINDOW) ?? { time: this.start, emitted: [] };
    const gained = greatest(emitted.map((count, at) => count - (before.emitted[at] ?? 0)));
    this.samples = [...earlier.filter((sample) => sample.time >= time - ESTIMATE_WINDOW), now];
    // A resumed job starts part of the way in, so only what has been read since a sample tells its speed.
    const first = this.samples.find((sample) => sample.bytes > 0) ?? now;
    const left = ((size - bytes) * (time - first.time)) / (bytes - first.bytes);
    this.gradual ||= bytes > 0 && bytes < size;
    return {
      stages,
      count: greatest(emitted),
      rate: time > before.time ? (gained * 1000) / (time - before.time) : 0,
      elapsed: time - this.start,
      share: size > 0 && (this.gradual || last) ? Math.min(1, bytes / size) : undefined,
      left: left > 0 && left < Infinity ? left : undefined,
      bottleneck: commonest(this.samples.filter((sample) => sample.time > time - RATE_WINDOW)),
    };
  }
}

const greatest = (numbers: readonly number[]): number => numbers.reduce((most, number) => Math.max(most, number), 0);

/** The bottleneck of most samples. Of equals, the latest wins. */
function commonest(samples: readonly ProgressSample[]): number {
  const votes = new Map<number, number>();
  for (const { bottleneck } of samples) votes.set(bottleneck, (votes.get(bottleneck) ?? 0) + 1);
  const most = greatest([...votes.values()]);
  return samples.findLast(({ bottleneck }) => votes.get(bottleneck) === most)!.bottleneck;
}
