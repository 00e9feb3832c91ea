import { Console } from 'node:console';
import { gaugesOf } from '../../kit/graph/observing.js';
import { clockOf } from '../../kit/pauses.js';
import { InlineSource, ownSource, type Source } from '../../kit/source.js';
import { inspect, type Inspector } from '../../operators/observing/inspect.js';
import { METER_OPTIONS } from '../../operators/observing/meter.js';
import * as check from '../../protocol/checks.js';
import type { TimeOptions } from '../../schedulers/default.js';
import type { Pipeline } from '../../streams/pipeline.js';
import { printable, statusLine } from './format.js';
import { panel } from './panel.js';
import { isTerminal, Screen, type ProgressOutput } from './screen.js';
import { Tracker } from './tracker.js';

export interface ProgressOptions extends TimeOptions {
  /** Milliseconds between updates. Default: 250 on a terminal, and 10,000 elsewhere. */
  every?: number;
  /** What the items are called. Default: `'rows'`. */
  unit?: string;
  /** Where to show it. Default: standard error. */
  output?: ProgressOutput;
}

const OPTIONS = {
  ...METER_OPTIONS,
  unit: check.text,
  output: check.rule('the output', 'a writable stream', (value) => typeof Object(value).write === 'function'),
};

/** The estimate of the time left needs earlier readings, so several are taken for each line of a log. */
const READINGS_PER_LINE = 10;

/**
 * Shows on standard error how far the stream has got, how fast it goes, and which stage holds it up.
 * @example Flowable.range(1, 3).compose(progress()); // → 1, 2, 3
 * @remarks Passes demand through, and holds nothing.
 */
export function progress(options?: ProgressOptions): <S extends Pipeline<unknown, unknown>>(stream: S) => S {
  const checked = check.options('progress', options, OPTIONS);
  return <S extends Pipeline<unknown, unknown>>(stream: S) => {
    const source = ownSource(Object(stream)) ?? check.refuse('progress', 'its input', 'a millrace stream', stream);
    return stream['wrap'](shown(source, checked)) as S;
  };
}

function shown<T>(source: Source<T>, options: ProgressOptions): Source<T> {
  const { output = process.stderr, scheduler } = options;
  const unit = printable(options.unit ?? 'rows');
  return new InlineSource('progress', (sink) => {
    const screen = isTerminal(output) ? Screen.of(output) : undefined;
    const every = screen ? (options.every ?? 250) : (options.every ?? 10_000) / READINGS_PER_LINE;
    const clock = clockOf(sink, scheduler);
    const tracker = new Tracker(clock.now());
    let readings = 0;

    const report: Inspector = (stages, last) => {
      const status = tracker.read(clock.now(), stages, gaugesOf(sink), last);
      if (screen && last) screen.finish(tracker, statusLine(status, unit, last));
      else if (screen) return screen.show(tracker, (canvas) => panel(status, unit, canvas));
      else if (last || ++readings % READINGS_PER_LINE === 0) log(output, statusLine(status, unit, last));
    };
    inspect('progress', source, report, { every, scheduler }).attach(sink);
  });
}

/** A console ignores a stream's errors, so a job outlives the reader of its log. */
function log(output: ProgressOutput, line: string): void {
  if (output === process.stderr) new Console(process.stderr).log('%s', line);
  else output.write(`${line}\n`);
}
