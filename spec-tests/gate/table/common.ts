import { Completable, Flowable } from 'millrace';
import { noop, same } from '../../operators/models.js';
import { AGES, all, clock, exactly, failed, Failure, source } from '../entries.js';
import { joining, never, raise, recovers } from './parts.js';

/** The sources that all four types have. */
export function commonSources(Type, lengths) {
  const around = (wrap) => source((n) => wrap(Flowable.range(0, n)), { ...lengths, fail: () => wrap(failed()) });
  // prettier-ignore
  return {
    from: around((s) => Type.from(s)),
    defer: around((s) => Type.defer(() => s)),
    using: all(
      around((s) => Type.using(() => s, same, noop)),
      around((s) => Type.using(async () => s, same, async () => {})),
    ),
    amb: around((s) => Type.amb([never(), s])),
    never: source(() => Type.never(), { ...exactly(0), completes: false }),
    error: source(() => Type.error(new Failure()).onErrorComplete(), { ...exactly(0), fail: () => Type.error(raise) }),
    timer: source(() => Type.timer(10), exactly(Type === Completable ? 0 : 1)),
  };
}

class Hiccup extends Failure {}

/** Fails every other subscription before it reaches the stream. */
function hiccuping(stream) {
  let attempts = 0;
  return stream.delaySubscription(Flowable.defer(() => (attempts++ % 2 === 0 ? Flowable.error(new Hiccup()) : [])));
}

const pastHiccups = (errors) => errors.map((error) => error instanceof Hiccup || raise(error));

/** The operators that every type has, BiFlowable too. `on` is the kind of entry for the type. */
// prettier-ignore
export const pipelineOperators = (on) => ({
  toFlowable: on((s) => s.toFlowable()),
  hide: on((s) => s.hide()),
  doOnSubscribe: on((s) => s.doOnSubscribe(noop)),
  doOnCancel: on((s) => s.doOnCancel(noop)),
  doOnError: on((s) => s.doOnError(noop)),
  doOnTerminate: on((s) => s.doOnTerminate(noop)),
  doAfterTerminate: on((s) => s.doAfterTerminate(noop)),
  doFinally: on((s) => s.doFinally(noop)),
  doOnDiscard: on((s) => s.doOnDiscard(noop)),
  label: on((s) => s.label('gate')),
  inspect: on((s) => s.inspect(noop)),
  log: on((s) => s.log('gate', { logger: noop })),
  meter: on((s) => s.meter(noop)),
  observeOn: on((s) => s.observeOn(clock, { prefetch: 4 }), same, { ahead: 4 }),
  subscribeOn: on((s) => s.subscribeOn(clock)),
  unsubscribeOn: on((s) => s.unsubscribeOn(clock)),
  delaySubscription: on((s) => s.delaySubscription(10)),
  retry: on((s) => hiccuping(s).retry(Infinity, { when: Hiccup })),
  retryWhen: on((s) => hiccuping(s).retryWhen(pastHiccups)),
});

/** The operators that all four types have. */
export function commonOperators(on, { hasItems = true } = {}) {
  const resumes = hasItems ? recovers(7) : recovers();
  // Two runs give an even number of items, and the kit needs every length.
  const evenPlace = (_, at) => at % 2 === 0;
  const twice = (repeat) =>
    on(
      (s) => repeat(s).toFlowable().filter(evenPlace),
      (items) => [...items, ...items].filter(evenPlace),
      joining(Infinity),
    );
  // prettier-ignore
  return {
    ...pipelineOperators(on),
    cache: on((s) => s.cache(), same, { ahead: Infinity, cancelsUpstream: false }),
    compose: on((s) => s.compose((inner) => inner.hide())),
    lift: on((s) => s.lift(same)),
    doOnEach: on((s) => s.doOnEach(noop)),
    delay: all(on((s) => s.delay(10)), on((s) => s.delay(() => Flowable.timer(1)), same, { ahead: 128 })),
    timeout: all(on((s) => s.timeout(AGES)), on((s) => s.delaySubscription(AGES).timeout(1, { fallback: s }))),
    ambWith: on((s) => s.ambWith(never())),
    repeat: twice((s) => s.repeat(2)),
    repeatUntil: twice((s) => s.repeatUntil((runs) => runs === 2)),
    repeatWhen: twice((s) => s.repeatWhen((ends) => ends.takeWhile((_, at) => at < 1))),
    onErrorResumeNext: on((s) => s.onErrorResumeNext(() => [7]), same, resumes),
    onErrorResumeWith: on((s) => s.onErrorResumeWith([7]), same, resumes),
    onErrorReturn: on((s) => s.onErrorReturn(() => 7), same, recovers(7)),
    onErrorReturnItem: on((s) => s.onErrorReturnItem(7), same, recovers(7)),
    onErrorComplete: on((s) => s.onErrorComplete(), same, recovers()),
  };
}
