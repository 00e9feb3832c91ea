import { CURSOR_PAUSED, whileReading, type Cursor } from '../kit/cursor.js';
import { reduceOnPromise } from '../kit/reducers.js';
import { nullItem } from '../protocol/errors.js';
import type { ChainState } from './chain-state.js';
import { generate } from './generate.js';
import { holds, SKIP, STOP, watchForNull, type Kind } from './kinds.js';

/** A chain of stages as code of its own, in which each callback has a call site to itself. */
export interface Loops {
  /** Serves as the chain's `onNext`. */
  one(this: ChainState, item: unknown): void;
  array(chain: ChainState, cursor: Cursor<unknown>): void;
  range(chain: ChainState, cursor: Cursor<unknown>): void;
}

/** Builds the loops from the kinds' fixed templates, unless code generation is forbidden. */
export function compile(kinds: readonly Kind[]): Loops | undefined {
  const forEachStage = (template: (code: string, at: number) => string | false): string =>
    kinds.map(({ code }, at) => (template(code, at) || '').replace(/\$(\w*)/g, `$1${at}`)).join('\n');
  // A stage that gets just the items of the one before it shares that one's counter, which saves a register.
  const counter = (at: number): number =>
    at === 0 || /\$s(kip|top|tate)/.test(kinds[at - 1].code) ? at : counter(at - 1);

  // State lives in variables while the loop runs, and in the slots in between.
  const load = `const { downstream } = chain;
    let spent = false;
    ${forEachStage((_code, at) => `const $slot = ${at === 0 ? 'chain.first' : `slot${at - 1}.next`};`)}
    ${forEachStage(() => 'const $fn = $slot.fn; let $count = $slot.index, $dropped = 0;')}
    ${forEachStage((code) => code.includes('$state') && 'let $state = $slot.state;')}`;
  const stages = `let second;
    ${forEachStage((code, at) => stageCode(code, counter(at) === at ? '$count++' : `index${at - 1}`))}
    downstream.onNext(item);`;
  const untilPaused = `${stages} if (${CURSOR_PAUSED}) break;`;
  const store = `${forEachStage((_code, at) => `$slot.index = count${counter(at)};`)}
    ${forEachStage((code) => code.includes('$state') && '$slot.state = $state;')}
    ${forEachStage((code) => code.includes('$skip') && 'if ($dropped > 0) chain.replace($slot, $dropped);')}
    if (spent) chain.stop();`;

  // Running values that are known to be numbers stay unboxed, so they get a copy of the loop.
  const sliceLoop = (read: string): string => `(chain, cursor) => {
    ${load}
    const { items, first, step } = cursor.indexed;
    let position = cursor.position;
    if (true ${forEachStage((code) => code.includes('$state') && "&& typeof $state === 'number'")}) {
      ${forEachStage((code) => code.includes('$state') && '$state = +$state;')}
      ${whileReading(read, untilPaused)}
    } else ${whileReading(read, untilPaused)}
    cursor.position = position;
    ${store}
  }`;

  const loops = `{
      one(item) {
        const chain = this;
        try {
          ${load}
          do { ${stages} } while (false);
          ${store}
        } catch (error) {
          chain.error(error);
        }
      },
      array: ${sliceLoop('items[position]')},
      range: ${sliceLoop('first + position * step')},
    }`;
  return generate<Loops>(loops, { SKIP, STOP, holds, nullItem, reduceOnPromise, watchForNull });
}

function stageCode(code: string, index: string): string {
  const expanded = code.replace('$skip', '{ $dropped++; continue; }').replace('$stop', '{ spent = true; break; }');
  // A callback may have cancelled the subscription.
  return `const $index = ${index}; ${expanded} if (chain.done === true) break;`;
}
