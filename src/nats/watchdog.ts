import type { NatsConnection } from '@nats-io/nats-core';
import type { TaskContext } from '../kit/promises.js';
import { TimeoutError } from '../protocol/errors.js';
import { macrotask } from '../schedulers/real-time.js';

/** Waiting is counted in ticks of this many milliseconds, so that a blocked event loop does not pass for an outage. */
export const TICK = 250;

/** The ticks at which a ping is sent. The server has the time between the two to answer. */
const FIRST_PING = 2;
const LAST_PING = 12;

export const NO_ANSWER = 'the server did not answer';

/**
 * Tells a lost request from a slow link. A ping queues behind all else in both directions: once one is back, the
 * request has reached the server, and once a later one is back, so is any answer. While a ping is out, nothing counts
 * as lost, and incoming bytes show that the link is alive.
 */
export class Watchdog {
  private ticks = 0;
  private ping: Promise<void> | undefined = undefined;
  private bytes = 0;
  /** Ticks with a ping out and no incoming byte. */
  private silent = 0;
  /** Ticks that count towards the timeout because the link was not merely slow. */
  private spent = 0;

  constructor(
    private readonly connection: NatsConnection,
    private readonly timeout: number,
  ) {}

  get overdue(): boolean {
    return (this.spent + this.silent) * TICK >= this.timeout;
  }

  /** Begins the wait for another answer. */
  restart(): void {
    this.ticks = this.silent = 0;
    this.ping = undefined;
  }

  resetTimeout(): void {
    this.spent = 0;
  }

  /** Counts a tick, and says whether to go on waiting. */
  tick(): boolean {
    if (this.connection.isClosed()) return false;
    if (this.ping !== undefined) {
      const bytes = bytesReceived(this.connection);
      this.silent = bytes === this.bytes ? this.silent + 1 : 0;
      this.bytes = bytes;
    } else {
      this.spent++;
      if (++this.ticks > LAST_PING) return false;
      if (this.ticks === FIRST_PING || this.ticks === LAST_PING) this.sendPing();
    }
    return !this.overdue;
  }

  /** Settles as `answer` does, unless that is lost, overdue or no longer wanted. */
  watch<T>(answer: Promise<T>, context: TaskContext): Promise<T> {
    this.restart();
    return new Promise((resolve, reject) => {
      const look = (): void => {
        if (this.tick() && !context.signal.aborted) timer = macrotask.schedule(look, TICK);
        else reject(new TimeoutError(NO_ANSWER));
      };
      let timer = macrotask.schedule(look, TICK);
      answer.finally(() => timer.dispose()).then(resolve, reject);
    });
  }

  /** The wait between two attempts. */
  pause(): Promise<void> {
    this.spent++;
    return new Promise((resolve) => macrotask.schedule(resolve, TICK));
  }

  private sendPing(): void {
    const ping = (this.ping = this.connection.flush());
    this.bytes = bytesReceived(this.connection);
    const back = (connected: boolean): void => {
      if (ping !== this.ping) return;
      // The client throws away its queue each time that it dials.
      if (!connected) {
        this.ticks = LAST_PING;
        this.spent += this.silent;
      }
      this.ping = undefined;
      this.silent = 0;
    };
    ping.then(
      () => back(true),
      () => back(false),
    );
  }
}

/** The client's statistics count whole messages only. The one that is arriving is in its parser. */
function bytesReceived(connection: NatsConnection): number {
  const { protocol } = connection as { protocol?: { parser?: { msgBuf?: { length: number } } } };
  return connection.stats().inBytes + (protocol?.parser?.msgBuf?.length ?? 0);
}
