import { producer } from '../kit/producer.js';
import { InlineSource, Source, type Sink } from '../kit/source.js';
import { Switcher } from '../kit/switcher.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Disposable } from '../protocol/interfaces.js';
import { schedulerOr, type TimeOptions } from '../schedulers/default.js';
import { Connection } from './connection.js';
import type { Pace } from './paced-hub.js';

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
  current!: Connection<T>;

  constructor(
    readonly name: string,
    readonly source: Source<T>,
    private readonly pace: Pace<T>,
  ) {
    super();
    this.renew();
  }

  attach(sink: Sink<T>): void {
    this.admit(sink, (admitted) => this.current.attach(admitted));
  }

  /** Lets a subscriber in. It waits for the end of a pause, or it would start in the middle of synchronous items. */
  admit(sink: Sink<T>, join: (sink: Sink<T>) => void): void {
    const { shared } = this.current;
    if (!shared.isPausedFor(sink)) return join(sink);
    producer<T>(this.name, (out) => {
      const switcher = new Switcher(out);
      shared.deferFor(out, () => switcher.switchTo(new InlineSource(this.name, (later) => this.admit(later, join))));
      return { request: switcher.request };
    }).attach(sink);
  }

  connect({ onConnect }: ConnectOptions = {}): Disposable {
    this.reset();
    const connection = this.current;
    const result: unknown = onConnect?.(connection.handle);
    cleanUp(() => result);
    connection.connect(this.source);
    return connection.handle;
  }

  reset(): void {
    if (this.current.ending !== undefined) this.renew();
  }

  disconnect(connection: Connection<T>): void {
    if (this.current === connection) this.renew();
    connection.stop();
  }

  private renew(): void {
    const connection = (this.current = new Connection(this.name, this.pace));
    connection.handle.onDispose = () => this.disconnect(connection);
  }
}

export function autoConnect<T>(connector: Connector<T>, count: number, options?: ConnectOptions): Source<T> {
  if (count === 0) connector.connect(options);
  function join(sink: Sink<T>): void {
    const connects = --count === 0;
    connector.current.attach(sink);
    if (connects) connector.connect(options);
  }
  return new InlineSource(connector.name, (sink) => connector.admit(sink, join));
}

export function refCount<T>(connector: Connector<T>, count: number, options: RefCountOptions = {}): Source<T> {
  const { gracePeriod, scheduler } = options;
  let tally: { connection: Connection<T>; subscribers: number; connects?: boolean; timer?: Disposable } | undefined;
  function join(sink: Sink<T>): void {
    // A subscriber that retries or repeats must get a new run, or it would meet the same end for ever.
    if (connector.current.flushing || connector.current.ending?.failed) connector.reset();
    const connection = connector.current;
    if (tally?.connection !== connection) tally = { connection, subscribers: 0 };
    const own = tally;
    const disconnect = (): void => {
      if (tally === own) tally = undefined;
      connector.disconnect(connection);
    };
    own.timer?.dispose();
    if (++own.subscribers === count) own.connects = true;
    connection.attach(sink, () => {
      if (--own.subscribers > 0 || !own.connects) return;
      if (gracePeriod && connection.ending === undefined)
        own.timer = schedulerOr(scheduler).schedule(disconnect, gracePeriod);
      else disconnect();
    });
    if (own.connects) connection.connect(connector.source);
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
    const connection = new Connection(name, pace, out);
    const switcher = new Switcher(out);
    out.onClose(() => connection.stop());
    return {
      start() {
        switcher.switchTo(select(connection));
        connection.connect(source);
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
