// Small correct operators, written without the engine. Each faulty one overrides a method or two.
import { Counter, timings } from './publishers.mjs';

export class Relay {
  done = false;

  constructor(downstream) {
    if (!downstream) throw new TypeError('no subscriber');
    this.downstream = downstream;
  }

  onSubscribe(upstream) {
    this.upstream = upstream;
    this.downstream.onSubscribe(this);
  }

  onNext(item) {
    if (!this.done) this.push(item);
  }

  push(item) {
    this.downstream.onNext(item);
  }

  onError(error) {
    if (this.finish()) this.downstream.onError(error);
  }

  onComplete() {
    if (this.finish()) this.downstream.onComplete();
  }

  finish() {
    return !this.done && (this.done = true);
  }

  request(n) {
    this.upstream.request(n);
  }

  cancel() {
    this.done = true;
    this.upstream.cancel();
  }
}

export class Evens extends Relay {
  push(item) {
    if (item % 2 === 0) super.push(item);
    else this.upstream.request(1);
  }
}

export class TakeThree extends Relay {
  left = 3;

  push(item) {
    super.push(item);
    if (--this.left === 0) this.leave();
  }

  leave() {
    this.upstream.cancel();
    this.onComplete();
  }
}

/** Reads four items ahead, and hands them on in microtasks. */
export class Queued extends Counter {
  items = [];

  constructor(downstream) {
    if (!downstream) throw new TypeError('no subscriber');
    super(downstream, Infinity, { defer: timings['on microtasks'] });
  }

  onSubscribe(upstream) {
    this.upstream = upstream;
    this.start();
    this.prefetch();
  }

  prefetch() {
    this.upstream.request(4);
  }

  onNext(item) {
    if (!this.done) this.items.push(item);
    this.drain();
  }

  onError(error) {
    this.error = error;
    this.onComplete();
  }

  onComplete() {
    this.length = this.items.length;
    this.drain();
  }

  hasDemand() {
    return super.hasDemand() && this.index < this.items.length;
  }

  emit() {
    this.demand--;
    this.subscriber.onNext(this.items[this.index++]);
    this.upstream.request(1);
  }

  refuse(n) {
    this.upstream.cancel();
    super.refuse(n);
  }

  cancel() {
    super.cancel();
    this.upstream.cancel();
    this.clear();
  }

  clear() {
    this.items = [];
  }
}

/** Emits nothing until it has everything. */
export class Reversed extends Queued {
  held = [];

  prefetch() {
    this.upstream.request(Infinity);
  }

  onNext(item) {
    if (!this.done) this.held.unshift(item);
  }

  clear() {
    this.items = this.held = [];
  }

  onComplete() {
    if (!this.error) this.items = this.held;
    super.onComplete();
  }
}

export class Recovering extends Queued {
  onError() {
    this.onNext(-1);
    this.onComplete();
  }
}

export const lift = (Stage) => (source) => ({ subscribe: (subscriber) => source.subscribe(new Stage(subscriber)) });
