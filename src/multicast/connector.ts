import { producer } from '../kit/producer.js';
import { InlineSource, Source, type Sink } from '../kit/source.js';
import { Switcher } from '../kit/switcher.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Disposable } from '../protocol/interfaces.js';
import { schedulerOr, type TimeOptions } from '../schedulers/default.js';
import type { Pace } from './paced-hub.js';
import { SharedRun } from './shared-run.js';

export interface ConnectOptions {
  /** Receives the connection before the source is subscribed, in time to stop one that emits at once. */
  onConnect?: (connection: Disposable) => void;
}

export interface RefCountOptions extends TimeOptions {
  /** For how many milliseconds to stay connected after the last subscriber has cancelled. Default: 0. */
  gracePeriod?: number;
}

/** Gathers subscribers for the next run of a source, or for the one under way. */
export class Connector<T> extends Source<T> {
  run!: SharedRun<T>;

  constructor(
    readonly name: string,
    readonly source: Source<T>,
    private readonly pace: Pace<T>,
  ) {
    super();
    this.renew();
  }

  attach(sink: Sink<T>): void {
    this.admit(sink, (admitted) => this.run.attach(admitted));
  }

  /** Lets a subscriber in. Without a pause it could not have come in the middle of a stretch, so it waits for its end. */
  admit(sink: Sink<T>, join: (sink: Sink<T>) => void): void {
    const { run } = this.run;
    if (!sink.run.awaited) while (run.pause !== undefined && run.catchUp());
    const [pause] = run.pauses ?? [];
    if (pause === undefined) return join(sink);
    producer<T>(this.name, (out) => {
      const switcher = new Switcher(out);
      pause.add(out.run, () => switcher.switchTo(new InlineSource(this.name, (later) => this.admit(later, join))));
      return { request: switcher.request };
    }).attach(sink);
  }

  connect({ onConnect }: ConnectOptions = {}): Disposable {
    this.reset();
    const { run } = this;
    const result: unknown = onConnect?.(run.connection);
    cleanUp(() => result);
    run.connect(this.source);
    return run.connection;
  }

  reset(): void {
    if (this.run.ending !== undefined) this.renew();
  }

  disconnect(run: SharedRun<T>): void {
    if (this.run === run) this.renew();
    run.stop();
  }

  private renew(): void {
    const run = (this.run = new SharedRun(this.name, this.pace));
    run.connection.onDispose = () => this.disconnect(run);
  }
}

export function autoConnect<T>(connector: Connector<T>, count: number, options?: ConnectOptions): Source<T> {
  if (count === 0) connector.connect(options);
  function join(sink: Sink<T>): void {
    const connects = --count === 0;
    connector.run.attach(sink);
    if (connects) connector.connect(options);
  }
  return new InlineSource(connector.name, (sink) => connector.admit(sink, join));
}

export function refCount<T>(connector: Connector<T>, count: number, options: RefCountOptions = {}): Source<T> {
  const { gracePeriod, scheduler } = options;
  let tally: { run: SharedRun<T>; subscribers: number; connects?: boolean; timer?: Disposable } | undefined;
  function join(sink: Sink<T>): void {
    // A subscriber that retries or repeats must get a new run, or it would meet the same end for ever.
    if (connector.run.flushing || connector.run.ending?.failed) connector.reset();
    const { run } = connector;
    if (tally?.run !== run) tally = { run, subscribers: 0 };
    const own = tally;
    const disconnect = (): void => {
      if (tally === own) tally = undefined;
      connector.disconnect(run);
    };
    own.timer?.dispose();
    if (++own.subscribers === count) own.connects = true;
    run.attach(sink, () => {
      if (--own.subscribers > 0 || !own.connects) return;
      if (gracePeriod && run.ending === undefined) own.timer = schedulerOr(scheduler).schedule(disconnect, gracePeriod);
      else disconnect();
    });
    if (own.connects) run.connect(connector.source);
  }
  return new InlineSource(connector.name, (sink) => connector.admit(sink, join));
}

/** Gives each subscriber a run of its own, which the streams that `select` builds have in common. */
export function shareWithin<T, R>(
  name: string,
  source: Source<T>,
  pace: Pace<T>,
  select: (shared: Source<T>) => Source<R>,
): Source<R> {
  return producer<R>(name, (out) => {
    const run = new SharedRun(name, pace, out);
    const switcher = new Switcher(out);
    out.onClose(() => run.stop());
    return {
      start() {
        switcher.switchTo(select(run));
        run.connect(source);
      },
      request: switcher.request,
    };
  });
}

/** The pace of a stream that reads all its source, whatever is asked of it, and keeps it all. */
export const GREEDY = { prefetch: Infinity, slack: Infinity };

export function cache<T>(source: Source<T>): Source<T> {
  return autoConnect(new Connector<T>('cache', source, GREEDY), 1);
}
