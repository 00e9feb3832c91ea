import { trust } from '../kit/foreign.js';
import { Outlet } from '../kit/outlet.js';
import { Source, type Sink } from '../kit/source.js';
import type { Publisher } from '../protocol/interfaces.js';
import { Chain, type Plan } from './chain.js';
import type { Loops } from './compile.js';
import { mayGenerate } from './generate.js';
import { STEP, type SKIP, type STOP } from './kinds.js';
import { heat, profileOf, tuning, type Profile } from './profile.js';
import type { Stage } from './slot.js';

/** Engines do not optimise very long functions. */
export const LONGEST_CHAIN = 32;

/** A source and the synchronous stages behind it. */
export class Fused<T> extends Source<T> implements Plan {
  loops: Loops | undefined = undefined;
  private profile: Profile | undefined = undefined;
  private unreported = 0;

  constructor(
    readonly source: Source<unknown>,
    readonly stages: readonly Stage[],
  ) {
    super();
  }

  get name(): string {
    return this.stages[this.stages.length - 1].name;
  }

  override get temperature(): Source<unknown>[] {
    return [this.source];
  }

  attach(sink: Sink<T>): void {
    let chain: Chain;
    try {
      chain = new Chain(this, sink as Sink<unknown>);
    } catch (error) {
      const out = new Outlet(this.name, sink);
      out.open();
      return out.error(error);
    }
    this.source.attach(chain);
  }

  warm(items: number): void {
    if ((this.unreported += items) < tuning.sample) return;
    this.unreported = 0;
    if (mayGenerate()) this.loops = heat((this.profile ??= profileOf(this.stages)), this.stages);
  }
}

/** Adds a stage behind a source, in one chain with the stages that are already there. */
export function fuse<R>(source: Source<unknown>, stage: Stage): Source<R> {
  if (source instanceof Fused && source.stages.length < LONGEST_CHAIN) {
    // Several times as fast as a spread, which counts in a pipeline that is built for each request.
    const { length } = source.stages;
    const stages = new Array<Stage>(length + 1);
    for (let at = 0; at < length; at++) stages[at] = source.stages[at];
    stages[length] = stage;
    return new Fused(source.source, stages);
  }
  return new Fused(source, [stage]);
}

/** Answers an item with an item, with `SKIP` to drop it, or with `STOP` to complete the stream. */
export type Step<T, R> = (item: T, index: number) => R | typeof SKIP | typeof STOP;

/**
 * Makes a synchronous operator that is fused with its neighbours. `createStep` runs for each subscriber.
 * Demand passes through, and each skipped item is replaced.
 *
 * @example
 * const rising = (source: Publisher<number>) =>
 *   stage<number, number>('rising', source, () => {
 *     let highest = -Infinity;
 *     return (n) => (n > highest ? (highest = n) : SKIP);
 *   });
 */
export function stage<T, R>(name: string, source: Publisher<T>, createStep: () => Step<T, R>): Source<R> {
  return fuse(trust(name, source), { name, kind: STEP, createFn: createStep });
}
