// A small correct Subscriber, written without the engine. Each faulty one overrides a method or two.

export function refuseNull(value) {
  if (value === null) throw new TypeError('rule 2.13: null');
}

/** As a white box it requests when told; as a black box, one item at a time. */
export class Reader {
  constructor(probe) {
    this.probe = probe;
  }

  onSubscribe(subscription) {
    refuseNull(subscription);
    if (this.subscription) return this.refuse(subscription);
    this.subscription = subscription;
    if (!this.probe) return this.want(1);
    this.probe.registerOnSubscribe({ triggerRequest: (n) => this.want(n), signalCancel: () => this.leave() });
  }

  refuse(subscription) {
    subscription.cancel();
  }

  want(n) {
    this.subscription.request(n);
  }

  leave() {
    this.left = true;
    this.subscription.cancel();
  }

  onNext(item) {
    refuseNull(item);
    if (this.probe) this.probe.registerOnNext(item);
    else this.want(1);
  }

  onError(error) {
    refuseNull(error);
    this.probe?.registerOnError(error);
  }

  onComplete() {
    this.probe?.registerOnComplete();
  }
}

/** The options of `verifySubscriber` for a kind of Reader. */
export const reading = (Kind = Reader) => ({
  createSubscriber: () => new Kind(),
  createWhiteboxSubscriber: (probe) => new Kind(probe),
});
