import type { Cursor } from '../kit/cursor.js';
import { nullItem } from '../protocol/errors.js';
import { SKIP, STOP, type Kind } from './kinds.js';
import type { Run } from './run.js';

/** A chain of stages as code of its own, in which each callback has a call site to itself. */
export interface Loops {
  one(run: Run, item: unknown): void;
  slice(run: Run, cursor: Cursor<unknown>): void;
}

let serial = 0;

/**
 * Builds the loops from the kinds' fixed templates: nothing that a user wrote becomes text here.
 * Throws where the runtime forbids code generation.
 */
export function compile(kinds: readonly Kind[]): Loops {
  const forEachStage = (template: (kind: Kind) => string): string =>
    kinds.map((kind, at) => template(kind).replace(/\$(\w*)/g, `$1${at}`)).join('\n');
  const ifUsed = (variable: string, code: string) => (kind: Kind) => (kind.code.includes(variable) ? code : '');

  // State lives in variables while the loop runs, and in the slots in between.
  const load = `const { slots, downstream } = run;
    let spent = false, second;
    ${forEachStage(() => 'const $slot = slots[$], $fn = $slot.fn; let $index = $slot.index, $dropped = 0;')}
    ${forEachStage(ifUsed('$state', 'let $state = $slot.state;'))}`;
  const stages = `${forEachStage(stageCode)}
    downstream.onNext(item);`;
  const store = `${forEachStage(() => '$slot.index = $index;')}
    ${forEachStage(ifUsed('$state', '$slot.state = $state;'))}
    ${forEachStage(ifUsed('$skip', 'if ($dropped > 0) run.replace($, $dropped);'))}
    if (spent) run.stop();`;

  // The serial number keeps the engine from sharing one compilation, and its type feedback, among equal texts.
  const source = `'use strict'; // ${++serial}
    return {
      one(run, item) {
        ${load}
        do { ${stages} } while (false);
        ${store}
      },
      slice(run, cursor) {
        ${load}
        const { items, first, step } = cursor.indexed;
        let position = cursor.position;
        while (position < cursor.end && !spent) {
          let item = items === undefined ? first + position * step : items[position];
          if (item === null) break;
          position++;
          ${stages}
        }
        cursor.position = position;
        ${store}
      },
    };`;
  return new Function('SKIP', 'STOP', 'nullItem', source)(SKIP, STOP, nullItem) as Loops;
}

function stageCode({ code }: Kind): string {
  const expanded = code.replace('$skip', '{ $dropped++; continue; }').replace('$stop', '{ spent = true; break; }');
  // A callback may have cancelled the subscription.
  return `${expanded} if (run.done) break;`;
}
