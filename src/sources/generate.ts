import { COMPLETED, failure, type Ending } from '../kit/ending.js';
import { wake } from '../kit/pauses.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';
import { using } from './using.js';

/** What one step of `generate` may signal: at most one item, and then perhaps the end. */
export interface StepEmitter<T> {
  onNext(item: T): void;
  onError(error: unknown): void;
  onComplete(): void;
}

/** Takes one step, and returns the next state, or nothing to keep the state. */
export type GeneratorStep<S, T> = (state: S, emitter: StepEmitter<T>) => Awaitable<S | void>;

/** One subscriber's state, and the promise of an asynchronous step that is using it. */
interface Generation<S> {
  state: S;
  stepping?: Promise<unknown>;
}

export function generate<S, T>(
  createState: () => Awaitable<S>,
  step: GeneratorStep<S, T>,
  release?: (state: S) => unknown,
): Source<T> {
  const start = (state: S): Generation<S> => ({ state });
  return using<Generation<S>, T>(
    'generate',
    () => {
      const state = createState();
      return isPromiseLike(state) ? state.then(start) : start(state);
    },
    (generation) => steps(generation, step),
    // State is never released under a step that still uses it.
    (generation, out) => {
      const { stepping } = generation;
      const releaseState = (): unknown => release?.(generation.state);
      return stepping === undefined ? releaseState() : out.cleanups.unlessStuck(stepping, stepping.then(releaseState));
    },
  );
}

function steps<S, T>(generation: Generation<S>, step: GeneratorStep<S, T>): Source<T> {
  return producer<T>('generate', (out) => {
    // Signals are held until the step has returned, so that a cancel finds the state up to date.
    let hasItem = false;
    let item: T | undefined;
    let ending: Ending | undefined;

    const emitter: StepEmitter<T> = {
      onNext(next) {
        if (ending !== undefined) return;
        if (hasItem) return emitter.onError(new Error('generate: a step may call onNext only once.'));
        hasItem = true;
        item = next;
      },
      onError(error) {
        if (ending?.failed) reportUndeliverable(error);
        else ending = failure(error);
      },
      onComplete: () => void (ending ??= COMPLETED),
    };

    function finishStep(state: S | void): void {
      generation.stepping = undefined;
      if (state !== undefined) generation.state = state;
      if (hasItem) {
        hasItem = false;
        out.push(item as T);
      }
      if (ending !== undefined) out.end(ending);
    }

    function finishLater(state: S | void): void {
      finishStep(state);
      out.drain();
    }

    function takeStep(): Awaitable<S | void> {
      try {
        return step(generation.state, emitter);
      } catch (error) {
        emitter.onError(error);
      }
    }

    return {
      pull() {
        // A step need not emit.
        while (out.ready && generation.stepping === undefined && !out.spend()) {
          const state = takeStep();
          if (!isPromiseLike(state)) finishStep(state);
          else {
            generation.stepping = Promise.resolve(state)
              .catch(emitter.onError)
              .then((next) => wake(out, finishLater, next));
          }
        }
      },
    };
  });
}
