import { Flowable } from 'millrace';
import { animationFrame, controlValue } from 'millrace/dom';
import { Chart } from './chart.js';
import { clicks, element, listItem, numbers } from './page.js';

/** The seconds that each frame took. A hidden page has no frames, and its absence does not count. */
const frames = Flowable.interval(0, { scheduler: animationFrame })
  .timeInterval()
  .map(({ time }) => Math.min(time, 100) / 1000)
  .share();

/** Ticks as often in a second as a slider says, whether or not anyone is ready. */
const ticks = (slider) =>
  Flowable.create((emitter) => {
    let due = 0;
    const clock = frames.subscribe((seconds) => {
      for (due += seconds * element(slider).valueAsNumber; due >= 1; due--) emitter.onNext();
    });
    return () => clock.dispose();
  });

/** A Subscriber that works through what it has in hand, one item for each tick. */
class Consumer {
  demand = 0;
  inHand = 0;
  done = 0;
  error;

  constructor(onReceive) {
    this.onReceive = onReceive;
  }

  onSubscribe(subscription) {
    this.subscription = subscription;
  }

  onNext(item) {
    this.demand--;
    this.inHand++;
    this.onReceive(item);
  }

  onError(error) {
    this.demand = 0;
    this.error = error;
  }

  onComplete() {}

  request() {
    if (this.error) return;
    const n = element('batch').valueAsNumber;
    this.demand += n;
    this.subscription.request(n);
  }

  work() {
    if (this.inHand > 0) {
      this.inHand--;
      this.done++;
    }
    if (this.inHand + this.demand === 0 && element('automatic').checked) this.request();
  }
}

/** Runs a producer against a consumer, and emits their state for each frame. */
function race({ overflow, capacity }) {
  const queue = new Set();
  const consumer = new Consumer((item) => queue.delete(item));
  const state = { overflow, capacity, queue, consumer, produced: 0, dropped: 0 };

  function onDrop(item) {
    queue.delete(item);
    state.dropped++;
  }

  ticks('producer-rate')
    .map(() => ++state.produced)
    .doOnNext((item) => queue.add(item))
    .onBackpressureBuffer({ overflow, capacity, onDrop })
    .subscribe(consumer);

  const work = ticks('consumer-rate').doOnNext(() => consumer.work());
  const requests = clicks('request').doOnNext(() => consumer.request());
  consumer.work();
  return Flowable.merge([frames.map(() => state), Flowable.merge([work, requests]).ignoreElements()]).doFinally(() =>
    consumer.subscription.cancel(),
  );
}

const chart = new Chart(element('chart'));

function show({ overflow, capacity, queue, consumer, produced, dropped }) {
  const { demand, inHand, done, error } = consumer;
  const counts = { produced, queued: queue.size, dropped, demand, 'in-hand': inHand, done };
  for (const [id, count] of Object.entries(counts)) element(id).textContent = count;

  const items = [...queue];
  element('queue-items').replaceChildren(...Array.from({ length: capacity }, (_, at) => listItem(items[at] ?? '')));
  element('capacity').disabled = overflow === 'error';

  const status = error
    ? `${error.name}: ${error.message}`
    : `producer.onBackpressureBuffer({ overflow: '${overflow}', capacity: ${capacity} }).subscribe(consumer)`;
  // A screen reader announces every change of a status.
  if (element('status').textContent !== status) element('status').textContent = status;
  element('status').classList.toggle('failed', error !== undefined);
  chart.add({ queued: queue.size, demand, dropped });
}

numbers('batch').subscribe((n) => (element('request').textContent = `request(${n})`));

Flowable.combineLatest([
  controlValue(element('overflow')),
  numbers('capacity'),
  clicks('restart').startWithItem('start'),
])
  .switchMap(([overflow, capacity]) => race({ overflow, capacity: overflow === 'error' ? 0 : capacity }))
  .subscribe(show);
