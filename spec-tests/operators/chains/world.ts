import { Flowable } from 'millrace';
import { TestScheduler } from 'millrace/testing';

/** Everything around one run of a chain: its clock, its sources, and the books on resources and errors. */
export class World {
  clock = new TestScheduler();
  /** Subscriptions and resources that have not been released. */
  held = 0;
  /** For each error that was raised, how often it was delivered, handled or reported to the hook. */
  errors = new Map();
  /** Sources that a poke makes emit at once. */
  excitable = new Set();
  onPoke = () => {};

  /** Called from inside operators' callbacks, to make things happen at awkward moments. */
  poke = () => this.onPoke();

  newError = () => {
    const error = new Error(`error ${this.errors.size}`);
    this.errors.set(error, 0);
    return error;
  };

  raise = () => {
    throw this.newError();
  };

  handle = (error) => {
    if (error instanceof AggregateError) error.errors.forEach(this.handle);
    else this.errors.set(error, (this.errors.get(error) ?? NaN) + 1);
  };

  acquire() {
    this.held++;
    return () => void this.held--;
  }

  track(stream) {
    return Flowable.defer(() => stream.doFinally(this.acquire()));
  }

  silent = () => this.track(Flowable.never());

  /** Gives the items at once, as an array does. */
  eager(items, fails) {
    return fails ? Flowable.concat([items, Flowable.error(this.newError)]) : Flowable.from(items);
  }

  /** An outside Publisher that signals once a millisecond, or when it is excited. */
  slow(items, fails) {
    return Flowable.from({
      subscribe: (subscriber) => {
        let [sent, demand, task] = [0, 0, undefined];
        const release = this.acquire();
        const stop = () => this.excitable.delete(signal) && (task?.dispose(), release());
        const due = () => this.excitable.has(signal) && (sent === items.length || demand > 0);
        const book = () => due() && (task?.disposed ?? true) && (task = this.clock.schedule(signal, 1));
        const signal = () => {
          if (!due()) return;
          if (sent < items.length) {
            demand--;
            subscriber.onNext(items[sent++]);
            return book();
          }
          stop();
          if (fails) subscriber.onError(this.newError());
          else subscriber.onComplete();
        };
        this.excitable.add(signal);
        subscriber.onSubscribe({ request: (n) => ((demand += n), book()), cancel: stop });
        book();
      },
    });
  }
}
