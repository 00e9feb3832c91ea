// Small correct operators, written without the engine. Each faulty one overrides a method or two.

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

export const lift = (Stage) => (source) => ({ subscribe: (subscriber) => source.subscribe(new Stage(subscriber)) });
