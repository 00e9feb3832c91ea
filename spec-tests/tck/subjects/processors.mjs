// Small correct Processors, written without the engine. Each faulty one overrides a method or two.
import { Counter } from './publishers.mjs';
import { refuseNull } from './subscribers.mjs';

/** One subscriber's place in a Log. */
class Cursor extends Counter {
  constructor(subscriber, log) {
    super(subscriber, Infinity);
    this.log = log;
    this.index = log.startingIndex();
  }

  hasDemand() {
    return super.hasDemand() && this.index < this.log.items.length;
  }

  emit() {
    this.demand--;
    this.subscriber.onNext(this.log.items[this.index++]);
  }

  drain() {
    if (this.log.ended) Object.assign(this, { length: this.log.items.length, error: this.log.error });
    super.drain();
    if (this.done) this.log.cursors.delete(this);
    else this.log.refill();
  }

  cancel() {
    super.cancel();
    this.log.cursors.delete(this);
  }
}

/** Replays everything to every subscriber, and reads as far as the keenest one asks. */
export class Log {
  items = [];
  cursors = new Set();
  asked = 0;

  subscribe(subscriber) {
    refuseNull(subscriber);
    const cursor = new Cursor(subscriber, this);
    this.cursors.add(cursor);
    cursor.start();
  }

  startingIndex() {
    return 0;
  }

  wanted() {
    return Math.max(0, ...this.reaches());
  }

  reaches() {
    return [...this.cursors].map(({ index, demand }) => index + demand);
  }

  refill() {
    if (!this.upstream || this.ended || this.asked > this.items.length || this.asked >= this.wanted()) return;
    this.asked++;
    this.upstream.request(1);
  }

  onSubscribe(subscription) {
    refuseNull(subscription);
    if (this.upstream) return subscription.cancel();
    this.upstream = subscription;
    this.refill();
  }

  onNext(item) {
    refuseNull(item);
    this.items.push(item);
    this.drain();
  }

  onError(error) {
    refuseNull(error);
    this.error = error;
    this.onComplete();
  }

  onComplete() {
    this.ended = true;
    this.drain();
  }

  drain() {
    for (const cursor of [...this.cursors]) cursor.drain();
  }
}

/** Reads at the pace of its slowest subscriber, and replays nothing. */
export class Lockstep extends Log {
  startingIndex() {
    return this.items.length;
  }

  wanted() {
    return this.cursors.size === 0 ? 0 : Math.min(...this.reaches());
  }
}

/** Reads regardless of demand, and fails a subscriber that is not ready. */
export class Hot extends Lockstep {
  wanted() {
    return Infinity;
  }

  onNext(item) {
    refuseNull(item);
    for (const cursor of this.cursors) if (cursor.demand === 0 && !cursor.done) cursor.fail(new Error('overflow'));
    super.onNext(item);
  }
}

export class Unicast extends Log {
  subscribe(subscriber) {
    refuseNull(subscriber);
    if (this.taken) return new Counter(subscriber, 0, { error: new Error('one subscriber only') }).start();
    this.taken = true;
    super.subscribe(subscriber);
  }
}
