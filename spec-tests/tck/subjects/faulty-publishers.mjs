import { Counter, counting, timings } from './publishers.mjs';

const later = timings['on microtasks'];
const leaked = [];

/** [the rule (and any whose tests trip over the same fault), the fault, the options of `verifyPublisher`] */
export const faultyPublishers = [
  [
    '1.1',
    'ignores demand',
    class extends Counter {
      hasDemand = () => true;
    },
  ],
  [
    '1.1',
    'sends one item too many for each request',
    class extends Counter {
      add = (n) => super.add(n + 1);
    },
  ],
  [
    '1.1 (also 3.3, 1.5, 1.8, 3.6)',
    'floods synchronously without end',
    class extends Counter {
      drain() {
        for (;;) this.emit();
      }
    },
  ],
  [
    '1.1',
    'does not count its hundredth item against demand',
    class extends Counter {
      emit() {
        if (this.index === 99) this.demand++;
        super.emit();
      }
    },
  ],
  [
    '3.8',
    'never fetches a second page',
    class extends Counter {
      hasDemand = () => super.hasDemand() && this.index < 256;
    },
  ],
  [
    '1.4',
    'completes in place of failing',
    class extends Counter {
      end() {
        this.error = undefined;
        super.end();
      }
    },
  ],
  [
    '1.4',
    'falls silent in place of failing',
    class extends Counter {
      end = () => this.error || super.end();
    },
  ],
  [
    '1.5',
    'never completes',
    class extends Counter {
      end = () => this.error && super.end();
    },
  ],
  [
    '1.5',
    'never completes when empty',
    class extends Counter {
      end = () => (this.error || this.length > 0) && super.end();
    },
  ],
  [
    '1.6 (also 1.7)',
    'answers an illegal request after completing',
    class extends Counter {
      request = (n) =>
        n < 0 && this.done && this.index === this.length && this.length > 0 ? this.refuse(n) : super.request(n);
    },
  ],
  [
    '1.6',
    'holds on to subscribers that have completed',
    class extends Counter {
      end() {
        leaked.push(this);
        super.end();
      }
    },
  ],
  [
    '1.7',
    'completes twice',
    class extends Counter {
      end() {
        super.end();
        this.subscriber.onComplete();
      }
    },
  ],
  [
    '1.7',
    'sends a second terminal signal late',
    class extends Counter {
      end() {
        super.end();
        setImmediate(() => this.fail(new Error('late')));
      }
    },
  ],
  [
    '1.7',
    'completes after failing',
    class extends Counter {
      fail(error) {
        super.fail(error);
        this.subscriber.onComplete();
      }
    },
  ],
  [
    '1.8 (also 3.12)',
    'ignores a cancel inside onNext',
    class extends Counter {
      cancel = () => this.running || super.cancel();
    },
  ],
  [
    '1.9',
    'never calls onSubscribe',
    class extends Counter {
      start() {}
    },
  ],
  [
    '1.9',
    'ends an empty stream before onSubscribe',
    class extends Counter {
      start = () => (this.length === 0 ? this.end() : super.start());
    },
  ],
  [
    '1.9',
    'throws its failure from subscribe',
    class extends Counter {
      start() {
        if (this.error) throw this.error;
        super.start();
      }
    },
  ],
  [
    '1.9',
    'accepts a null subscriber',
    class extends Counter {
      start = () => this.subscriber && super.start();
    },
  ],
  [
    '2.12 (also 1.7)',
    'calls onSubscribe twice',
    class extends Counter {
      start() {
        this.subscriber.onSubscribe(this);
        super.start();
      }
    },
  ],
  [
    '2.13',
    'emits null',
    class extends Counter {
      emit() {
        this.demand--;
        this.subscriber.onNext(this.index++ === 2 ? null : 1);
      }
    },
  ],
  [
    '3.2 (also 3.8, 3.17)',
    'loses demand requested inside onNext',
    class extends Counter {
      add = (n) => this.running || super.add(n);
    },
  ],
  [
    '3.2 (also 3.17)',
    'loses demand requested inside onSubscribe',
    class extends Counter {
      start() {
        this.starting = true;
        super.start();
        this.starting = false;
      }
      add = (n) => this.starting || super.add(n);
    },
  ],
  [
    '3.3',
    'recurses',
    class extends Counter {
      drain() {
        this.running = false;
        super.drain();
      }
    },
  ],
  [
    '3.6 (also 1.8)',
    'ignores a cancel only inside onSubscribe',
    class extends Counter {
      start() {
        this.starting = true;
        super.start();
        this.starting = false;
      }
      cancel = () => this.starting || super.cancel();
    },
  ],
  [
    '3.6',
    'is revived by a request after cancel',
    class extends Counter {
      cancel() {
        this.paused = !this.done;
        super.cancel();
      }
      request(n) {
        if (this.paused) this.done = this.paused = false;
        super.request(n);
      }
    },
  ],
  [
    '3.6',
    'answers an illegal request after cancel',
    class extends Counter {
      cancel() {
        this.cancelled = !this.done;
        super.cancel();
      }
      request = (n) => (this.cancelled && n <= 0 ? this.refuse(n) : super.request(n));
    },
  ],
  [
    '3.7 (also 3.15)',
    'throws on a second cancel',
    class extends Counter {
      cancel() {
        if (this.cancelled) throw new Error('again');
        this.cancelled = this.done = true;
      }
    },
  ],
  [
    '3.7 (also 1.7)',
    'signals onError on a second cancel',
    class extends Counter {
      cancel() {
        if (this.cancels++ === 1 && this.index < this.length) this.fail(new Error('again'));
        this.done = true;
      }
      cancels = 0;
    },
  ],
  [
    '3.8 (also 1.1, 3.17, 1.5)',
    'replaces demand in place of adding to it',
    class extends Counter {
      add = (n) => (this.demand = n);
    },
    later,
  ],
  [
    '3.9',
    'ignores request(0)',
    class extends Counter {
      isLegal = (n) => n >= 0;
    },
  ],
  [
    '3.9',
    'ignores negative requests',
    class extends Counter {
      refuse = (n) => n === 0 && super.refuse(n);
    },
  ],
  [
    '3.9',
    'answers an illegal request with a plain Error',
    class extends Counter {
      refuse = () => this.fail(new Error('bad'));
    },
  ],
  [
    '3.9',
    'throws on an illegal request',
    class extends Counter {
      refuse() {
        throw new RangeError('bad');
      }
    },
  ],
  [
    '3.12 (also 1.8)',
    'serves outstanding demand after cancel',
    class extends Counter {
      cancel = () => (this.add = this.refuse = () => {});
    },
    later,
  ],
  [
    '3.13',
    'holds on to its latest subscriber',
    class extends Counter {
      start() {
        leaked[0] = this;
        super.start();
      }
    },
  ],
  [
    '3.13',
    'holds on to subscribers that have cancelled',
    class extends Counter {
      cancel() {
        leaked.push(this);
        super.cancel();
      }
    },
  ],
  [
    '3.15',
    'throws from cancel',
    class extends Counter {
      cancel() {
        super.cancel();
        throw new Error('no');
      }
    },
  ],
  [
    '3.16',
    'throws on a request after the end',
    class extends Counter {
      request(n) {
        if (this.done && n > 0) throw new Error('over');
        super.request(n);
      }
    },
  ],
  [
    '3.17',
    'counts demand in 32 bits',
    class extends Counter {
      add = (n) => (this.demand = (this.demand + n) | 0);
    },
  ],
  [
    '3.17',
    'caps each request, but lets the sum wrap',
    class extends Counter {
      add = (n) => (this.demand = (this.demand + Math.min(n, 2 ** 31 - 1)) | 0);
    },
  ],
  [
    '3.17',
    'fails when demand overflows',
    class extends Counter {
      add = (n) => (this.demand + n > 2 ** 63 ? this.fail(new Error('overflow')) : super.add(n));
    },
  ],
].map(([rule, fault, Kind, defer]) => [rule, fault, counting(Kind, defer)]);

const remembering = (n) => ({
  subscribe(subscriber) {
    this.subscriber = subscriber;
    new Counter(subscriber, n).start();
  },
});
faultyPublishers.push(['3.13', 'keeps its subscriber in a field', { createPublisher: remembering }]);
