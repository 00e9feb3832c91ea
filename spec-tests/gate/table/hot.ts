import * as millrace from 'millrace';
import { Flowable } from 'millrace';
import { same } from '../../operators/models.js';
import { all, exactly, Failure, operator, processor, source } from '../entries.js';

const { AsyncProcessor, BehaviorProcessor, MulticastProcessor, PublishProcessor, ReplayProcessor } = millrace;
const { UnicastProcessor, BehaviorRelay, PublishRelay, ReplayRelay } = millrace;
const { CompletableSubject, MaybeSubject, SingleSubject } = millrace;

/** A subject that `feed` has been given before anyone subscribes. */
function fed(Subject, feed, traits) {
  const after = (action) => {
    const subject = new Subject();
    action(subject);
    return subject;
  };
  const fail = Subject.prototype.onError && (() => after((subject) => subject.onError(new Failure())));
  return source((n) => after((subject) => feed(subject, n)), { fail, ...traits });
}

/** A relay for each subscriber, which is fed as that subscriber asks. */
const fedOnRequest = (Relay) => (n) =>
  Flowable.defer(() => {
    const relay = new Relay();
    let sent = 0;
    return relay.doOnRequest((more) =>
      queueMicrotask(() => {
        for (; more > 0 && sent < n; more--) relay.accept(sent++);
      }),
    );
  });

// A second subscriber starts with items from before it came, which the two-subscriber tests would take for strays.
const remembers = { hot: true, maxSubscribers: 1 };

// prettier-ignore
export const HOT_TYPES = {
  PublishProcessor: processor(() => new PublishProcessor(), { hot: true }),
  BehaviorProcessor: processor(() => new BehaviorProcessor(), remembers),
  ReplayProcessor: all(
    processor(() => new ReplayProcessor()),
    processor((size) => new ReplayProcessor({ size }), remembers),
  ),
  MulticastProcessor: processor((capacity) => new MulticastProcessor({ capacity })),
  UnicastProcessor: processor((capacity) => new UnicastProcessor({ capacity }), { maxSubscribers: 1 }),
  AsyncProcessor: fed(AsyncProcessor, (last, n) => Flowable.range(0, 5 * n).subscribe(last), { maxElements: 1 }),
  SingleSubject: fed(SingleSubject, (subject) => subject.onSuccess(1), exactly(1)),
  MaybeSubject: fed(MaybeSubject, (subject, n) => (n ? subject.onSuccess(1) : subject.onComplete()),
    { maxElements: 1 }),
  CompletableSubject: fed(CompletableSubject, (subject) => subject.onComplete(), exactly(0)),
  PublishRelay: source(fedOnRequest(PublishRelay), { completes: false }),
  BehaviorRelay: source(() => new BehaviorRelay(1), { ...exactly(1), completes: false }),
  ReplayRelay: fed(ReplayRelay, (relay, n) => Flowable.range(0, n).subscribe(relay.accept), { completes: false }),
};

// prettier-ignore
export const CONNECTABLE_OPERATORS = {
  autoConnect: operator((s) => s.replay().autoConnect(), same, { cancelsUpstream: false }),
  refCount: all(
    operator((s) => s.replay({ size: 2 }).refCount()),
    operator((s) => s.publish({ prefetch: 4 }).refCount(), same, { ahead: 4 }),
  ),
};
