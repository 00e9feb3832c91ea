// Small correct operators that go by a scheduler, written without the engine. Each faulty one overrides a method or two.
import { Counter } from './publishers.mjs';
import { Relay } from './operators.mjs';

export const PAUSE = 100;

export const liftTimed =
  (Stage) =>
  (source, { scheduler }) => ({
    subscribe: (subscriber) => source.subscribe(Object.assign(new Stage(subscriber), { scheduler })),
  });

/** Fails when no signal comes for a while. */
export class Watchdog extends Relay {
  onSubscribe(upstream) {
    this.arm();
    super.onSubscribe(upstream);
  }

  push(item) {
    this.disarm();
    super.push(item);
    if (!this.done) this.arm();
  }

  arm() {
    this.task = this.scheduler.schedule(() => this.expire(), PAUSE);
  }

  disarm() {
    this.task.dispose();
  }

  expire() {
    this.upstream.cancel();
    this.onError(new Error('timed out'));
  }

  finish() {
    this.disarm();
    return super.finish();
  }

  cancel() {
    this.disarm();
    super.cancel();
  }
}

export function watchdogModel(items, end) {
  const times = [0, ...items.map(({ time }) => time), end];
  const late = times.findIndex((time, at) => times[at + 1] - time >= PAUSE);
  return late < 0 ? { items, end } : { items: items.slice(0, late), end: times[late] + PAUSE, fails: true };
}

/** Passes each signal on after a pause, with at most `capacity` items under way. */
export class Delayed extends Counter {
  capacity = 16;
  due = [];
  tasks = new Set();

  constructor(downstream) {
    if (!downstream) throw new TypeError('no subscriber');
    super(downstream, Infinity);
  }

  onSubscribe(upstream) {
    this.upstream = upstream;
    this.start();
    upstream.request(this.capacity);
  }

  later(action, delay = PAUSE) {
    if (this.done) return;
    const task = this.scheduler.schedule(() => {
      this.tasks.delete(task);
      action();
      this.drain();
    }, delay);
    this.tasks.add(task);
  }

  onNext(item) {
    this.later(() => this.due.push(item));
  }

  onError(error) {
    this.later(() => Object.assign(this, { error, length: this.index + this.due.length }));
  }

  onComplete() {
    this.onError(undefined);
  }

  hasDemand() {
    return super.hasDemand() && this.due.length > 0;
  }

  emit() {
    this.demand--;
    this.index++;
    this.subscriber.onNext(this.due.shift());
    this.upstream.request(1);
  }

  refuse(n) {
    this.cancel();
    super.refuse(n);
  }

  cancel() {
    super.cancel();
    this.upstream.cancel();
    this.due = [];
    this.stopTasks();
  }

  stopTasks() {
    for (const task of this.tasks) task.dispose();
    this.tasks.clear();
  }
}

export const delayedModel = (items, end) => ({
  items: items.map(({ value, time }) => ({ value, time: time + PAUSE })),
  end: end + PAUSE,
});
