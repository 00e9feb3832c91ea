import { Queued, Relay, TakeThree } from './operators.mjs';
import { Log } from './processors.mjs';
import { Reader } from './subscribers.mjs';

/** [the rule (and any whose tests trip over the same fault), the fault, the class] */
export const faultySubscribers = [
  [
    '2.1',
    'never requests',
    class extends Reader {
      want() {}
    },
  ],
  [
    '2.3',
    'cancels inside onComplete',
    class extends Reader {
      onComplete() {
        this.leave();
        super.onComplete();
      }
    },
  ],
  [
    '2.3',
    'requests inside onError',
    class extends Reader {
      onError(error) {
        super.onError(error);
        this.want(1);
      }
    },
  ],
  [
    '2.4',
    'requests soon after onComplete',
    class extends Reader {
      onComplete() {
        super.onComplete();
        queueMicrotask(() => this.want(1));
      }
    },
  ],
  [
    '2.5',
    'keeps a second subscription',
    class extends Reader {
      refuse() {}
    },
  ],
  [
    '2.5',
    'cancels the first subscription in place of the second',
    class extends Reader {
      refuse = () => this.leave();
    },
  ],
  [
    '2.6',
    'walks away without cancelling',
    class extends Reader {
      leave() {}
    },
  ],
  [
    '2.8',
    'throws on an item after cancel',
    class extends Reader {
      onNext(item) {
        if (this.left) throw new Error('gone');
        super.onNext(item);
      }
    },
  ],
  [
    '2.9 (also 3.11, 2.13)',
    'throws on completion without items',
    class extends Reader {
      onNext(item) {
        super.onNext(item);
        this.any = true;
      }
      onComplete() {
        if (!this.any) throw new Error('empty');
        super.onComplete();
      }
    },
  ],
  [
    '2.10 (also 3.11, 2.13)',
    'rethrows errors',
    class extends Reader {
      onError(error) {
        super.onError(error);
        throw error;
      }
    },
  ],
  [
    '2.13',
    'accepts a null item',
    class extends Reader {
      onNext = (item) => super.onNext(item ?? 0);
    },
  ],
  [
    '2.13',
    'throws on a repeated item',
    class extends Reader {
      onNext(item) {
        if (item === this.last) throw new Error('seen');
        super.onNext((this.last = item));
      }
    },
  ],
  [
    '3.9',
    'requests zero',
    class extends Reader {
      want(n) {
        super.want(n);
        super.want(0);
      }
    },
  ],
  [
    '3.10 (also 2.13)',
    'is not ready for an item inside request',
    class extends Reader {
      want(n) {
        this.asking = true;
        super.want(n);
        this.asking = false;
      }
      onNext(item) {
        if (this.asking) throw new Error('early');
        super.onNext(item);
      }
    },
  ],
];

export const faultyProcessors = [
  [
    '1.4',
    'tells only its first subscriber of an error',
    class extends Log {
      onError(error) {
        [...this.cursors].slice(1).forEach((cursor) => cursor.cancel());
        super.onError(error);
      }
    },
  ],
  [
    '2.5',
    'switches to a second upstream',
    class extends Log {
      onSubscribe(subscription) {
        this.upstream = undefined;
        super.onSubscribe(subscription);
      }
    },
  ],
  [
    '3.8 (also 1.1, 1.2, 3.2, 1.5, 3.17, 4.1)',
    'stops reading after two items',
    class extends Log {
      wanted = () => Math.min(2, super.wanted());
    },
  ],
  [
    '4.1',
    'garbles an item',
    class extends Log {
      onNext = (item) => super.onNext(item === 20 ? 0 : item);
    },
  ],
  [
    '4.2 (also 2.10)',
    'holds an error back until there is demand',
    class extends Log {
      drain() {
        if (!this.error || this.wanted() > 0) super.drain();
      }
    },
  ],
];

/** [the rule, the fault, the class, options beside the identity model] */
export const faultyOperators = [
  [
    '1.1',
    'asks for more than its subscriber did',
    class extends Relay {
      request = (n) => super.request(n > 0 ? n + 1 : n);
    },
  ],
  [
    '1.7',
    'passes on what comes after it has completed',
    class extends TakeThree {
      onNext = (item) => this.push(item);
    },
    { model: (items) => items.slice(0, 3) },
  ],
  [
    '2.1',
    'reads further ahead than it says',
    class extends Relay {
      onSubscribe(upstream) {
        super.onSubscribe(upstream);
        upstream.request(5);
      }
      push() {}
    },
    { model: undefined, maxReadAhead: 4 },
  ],
  [
    '2.3',
    'cancels inside onError',
    class extends Relay {
      onError(error) {
        super.onError(error);
        this.upstream.cancel();
      }
    },
  ],
  [
    '2.6',
    'completes without cancelling',
    class extends TakeThree {
      leave = () => this.onComplete();
    },
    { model: (items) => items.slice(0, 3) },
  ],
  [
    '3.8 (also 3.2)',
    'drops items without asking for others',
    class extends Relay {
      push = (item) => item % 2 === 0 && super.push(item);
    },
    { model: (items) => items.filter((n) => n % 2 === 0) },
  ],
  [
    '3.2',
    'never asks for more than its first 128 items',
    class extends Queued {
      prefetch = () => this.upstream.request(128);
      emit() {
        this.demand--;
        this.subscriber.onNext(this.items[this.index++]);
      }
    },
  ],
  [
    '3.9',
    'swallows illegal requests',
    class extends Relay {
      request = (n) => n > 0 && super.request(n);
    },
  ],
  [
    '3.12',
    'keeps cancel to itself',
    class extends Relay {
      cancel = () => (this.done = true);
    },
  ],
  [
    '4.1',
    'changes an item',
    class extends Relay {
      push = (item) => super.push(item === 7 ? 8 : item);
    },
  ],
  ['4.1', 'completes where its model throws', Relay, { model: (items) => [items.reduce((a) => a), ...items.slice(1)] }],
  [
    '4.2',
    'turns an error into completion',
    class extends Relay {
      onError = () => this.onComplete();
    },
  ],
  [
    '4.2 (also 3.9)',
    'replaces the error',
    class extends Relay {
      onError = () => super.onError(new Error('another'));
    },
  ],
  ['4.2', 'fails where it should recover', Relay, { errorModel: (items) => items }],
];
