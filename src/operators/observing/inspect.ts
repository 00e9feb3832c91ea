import { watchResult } from '../../kit/callbacks.js';
import { nodesAbove, partsOf, stagesOf, waitingOf, type StagePart, type Waiting } from '../../kit/graph/graph.js';
import { observe } from '../../kit/graph/observing.js';
import { operator } from '../../kit/operator.js';
import { isAwaited } from '../../kit/pauses.js';
import { InlineSource, type Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import { cleanUp } from '../../protocol/hooks.js';
import { Bottleneck } from './bottleneck.js';
import { CLOCK_INTERVAL, type MeterOptions } from './meter.js';
import { timeInputs } from './workload.js';

export interface StageReading {
  /** The operator or source. */
  readonly name: string;
  /** What `label` has called it. */
  readonly label: string | undefined;
  /** Items that it has passed on. */
  readonly emitted: number;
  /** Items that it is holding or working on, with those in its inner streams. */
  readonly held: number;
  /** Items that it has been asked for and has not passed on. */
  readonly demand: number;
  /** Items from the stage above, demand from below, its own calls, timers or input, or nothing, since it has ended. */
  readonly waitingFor: Waiting;
  /** Whether it has held the stream up most since the previous reading. If none has, the consumer has. */
  readonly bottleneck: boolean;
}

/** Takes each reading. Unlike a user's callback, it is also told whether the reading is the last. */
export type Inspector = (stages: StageReading[], done: boolean) => unknown;

/** What a stage waits for changes all the time, so one reading is made of several samples. */
const SAMPLES_PER_READING = 8;

export function inspect<T>(name: string, source: Source<T>, report: Inspector, options: MeterOptions): Source<T> {
  const { every = 1000, scheduler } = options;
  const inspecting = operator<T, T>(name, source, (out, upstream) => {
    const timer = new Timer(out, scheduler);
    const bottleneck = new Bottleneck(out);
    let due = timer.now() + every;

    function read(done: boolean): void {
      const nodes = nodesAbove(upstream, true);
      const stages = stagesOf(nodes.flatMap(partsOf));
      const slowest = bottleneck.choose(nodes, stages, done);
      const readings = stages.map((stage) => ({ ...readingOf(stage, done), bottleneck: stage === slowest }));
      watchResult(out, report(readings, done));
    }

    function sample(): void {
      const nodes = nodesAbove(upstream, true);
      const now = timer.now();
      const isDue = now >= due;
      if (isDue) due = Math.max(due + every, now + every / 2);
      timer.start(Math.min(every / SAMPLES_PER_READING, due - now), sample);
      // A stage may have subscribed to an input since the last sample.
      timeInputs(nodes, out.run);
      bottleneck.addSample(stagesOf(nodes.flatMap(partsOf)));
      if (isDue) read(false);
    }

    const timeAll = (): void => timeInputs([...nodesAbove(upstream, true), out], out.run);
    let count = 0;
    let nextClockRead = 1;
    out.onClose(() => cleanUp(() => read(true)));
    return {
      opening: timeAll,
      start: () => timer.start(every / SAMPLES_PER_READING, sample),
      next(item) {
        // A stage such as `flatMap` subscribes to its input only after it has opened.
        if (count++ === 0) timeAll();
        out.push(item);
        // A synchronous stream keeps timers from firing.
        if (isAwaited(out) || count < nextClockRead) return;
        nextClockRead = count + Math.min(CLOCK_INTERVAL, Math.ceil(count / SAMPLES_PER_READING));
        if (!out.closed && timer.now() >= due) out.attempt(sample);
      },
    };
  });
  return new InlineSource(name, (sink) => {
    observe(sink, true);
    inspecting.attach(sink);
  });
}

function readingOf(stage: readonly StagePart[], done: boolean): Omit<StageReading, 'bottleneck'> {
  const { name, label, emitted, demand } = stage.at(-1)!;
  if (done) return { name, label, emitted, held: 0, demand: 0, waitingFor: 'nothing' };
  const held = stage.reduce((total, part) => total + part.held, 0);
  return { name, label, emitted, held, demand, waitingFor: waitingOf(stage) };
}
