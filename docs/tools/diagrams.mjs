// The inputs of the operator index's marble diagrams, by method. marbles.mjs explains the scripts and runs them.

const BURSTS = '-a-b-c-----d-e-----f-|';
const STEADY = '-a-b-c-d-e-f-g-h-|';
const SPARSE = '-a-b---c-------d-e--|';
const NESTED = { source: '-a--b---------c|', inner: '--1---2|' };
const SLOW_CONSUMER = { source: '-a-b-c-d-e-f----|', requests: '1-------1-----2' };
const TOGGLED = { source: STEADY, openings: '--x-------y' };

const over = (source, run) => ({ source, run });

export const DIAGRAMS = {
  'Flowable.interval': { requests: '2-----------2', run: ({ Flowable }) => Flowable.interval(30).take(4) },
  'Flowable.timer': { run: ({ Flowable }) => Flowable.timer(50) },

  mapAsync: {
    source: '-a-b-c-d|',
    inner: '-----1|',
    run: ({ source, inner }) => source.mapAsync((x) => inner(x).lastOrError().toPromise(), { concurrency: 2 }),
  },
  flatMap: { ...NESTED, run: ({ source, inner }) => source.flatMap(inner) },
  concatMap: { ...NESTED, run: ({ source, inner }) => source.concatMap(inner) },
  concatMapEager: { ...NESTED, run: ({ source, inner }) => source.concatMapEager(inner) },
  switchMap: { ...NESTED, run: ({ source, inner }) => source.switchMap(inner) },
  exhaustMap: { ...NESTED, run: ({ source, inner }) => source.exhaustMap(inner) },

  bufferTime: over(SPARSE, ({ source }) => source.bufferTime(40)),
  bufferWhen: { source: STEADY, boundary: '----x-------x', run: ({ source, boundary }) => source.bufferWhen(boundary) },
  bufferToggle: {
    ...TOGGLED,
    run: ({ Flowable, source, openings }) => source.bufferToggle(openings, () => Flowable.timer(40)),
  },
  windowTime: over(STEADY, ({ source }) => source.windowTime(60)),
  windowWhen: { source: STEADY, boundary: '----x-------x', run: ({ source, boundary }) => source.windowWhen(boundary) },
  windowToggle: {
    ...TOGGLED,
    run: ({ Flowable, source, openings }) => source.windowToggle(openings, () => Flowable.timer(40)),
  },

  debounce: over(BURSTS, ({ source }) => source.debounce(30)),
  sample: over(BURSTS, ({ source }) => source.sample(40)),
  throttleFirst: over(STEADY, ({ source }) => source.throttleFirst(50)),
  throttleLast: over(STEADY, ({ source }) => source.throttleLast(40)),
  throttleLatest: over(BURSTS, ({ source }) => source.throttleLatest(50)),
  rateLimit: over('-abcde--------|', ({ source }) => source.rateLimit(2, 50)),
  takeFor: over(STEADY, ({ source }) => source.takeFor(60)),
  skipFor: over(STEADY, ({ source }) => source.skipFor(60)),
  takeLastFor: over(STEADY, ({ source }) => source.takeLastFor(50)),
  skipLastFor: over(STEADY, ({ source }) => source.skipLastFor(50)),
  timestamp: over('-a---b------c---|', ({ source }) => source.timestamp()),
  timeInterval: over('-a---b------c---|', ({ source }) => source.timeInterval()),
  onBackpressureBuffer: { ...SLOW_CONSUMER, run: ({ source }) => source.onBackpressureBuffer() },
  onBackpressureDrop: { ...SLOW_CONSUMER, run: ({ source }) => source.onBackpressureDrop() },
  onBackpressureLatest: { ...SLOW_CONSUMER, run: ({ source }) => source.onBackpressureLatest() },
  onBackpressureReduce: { ...SLOW_CONSUMER, run: ({ source }) => source.onBackpressureReduce((all, x) => all + x) },

  delay: over('-a-b----c-#', ({ source }) => source.delay(30)),
  delaySubscription: over('-a-b----c-|', ({ source }) => source.delaySubscription(30)),
  timeout: over('-a--b--------c|', ({ source }) => source.timeout(50)),
  retry: over('-a-#', ({ source }) => source.retry(2, { backoff: 30 })),
};
