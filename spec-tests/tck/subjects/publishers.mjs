// A small correct Publisher, written without the engine. Each faulty one overrides a method or two.

export const timings = {
  synchronously: (task) => task(),
  'on microtasks': (task) => queueMicrotask(task),
  'on timers': (task) => setTimeout(task, 0),
};

export class Counter {
  demand = 0;
  index = 0;
  done = false;
  running = false;

  constructor(subscriber, length, { defer = timings.synchronously, error } = {}) {
    Object.assign(this, { subscriber, length, defer, error });
  }

  start() {
    this.subscriber.onSubscribe(this);
    this.drain();
  }

  request(n) {
    if (this.done) return;
    if (!this.isLegal(n)) return this.refuse(n);
    this.add(n);
    this.drain();
  }

  cancel() {
    this.done = true;
  }

  isLegal(n) {
    return n > 0 && Math.floor(n) === n;
  }

  refuse(n) {
    this.fail(new RangeError(`rule 3.9: cannot request ${n}`));
  }

  add(n) {
    this.demand += n;
  }

  drain() {
    if (this.running) return;
    this.running = true;
    this.defer(() => {
      while (!this.done && this.hasDemand() && this.index < this.length) this.emit();
      this.running = false;
      if (!this.done && this.index === this.length) this.end();
    });
  }

  hasDemand() {
    return this.demand > 0;
  }

  emit() {
    this.demand--;
    this.subscriber.onNext(this.index++);
  }

  end() {
    if (this.error) return this.fail(this.error);
    this.done = true;
    this.subscriber.onComplete();
  }

  fail(error) {
    this.done = true;
    this.subscriber.onError(error);
  }
}

/** The options of `verifyPublisher` for a kind of Counter. */
export function counting(Kind = Counter, defer = timings.synchronously) {
  const create = (length, error) => ({
    subscribe: (subscriber) => new Kind(subscriber, length, { defer, error }).start(),
  });
  return { createPublisher: (n) => create(n), createFailedPublisher: () => create(0, new Error('failed')) };
}
