import fc from 'fast-check';
import { Queue } from 'millrace/kit';
import { expect, test } from 'vitest';
import { Heap } from '../../src/collections/heap.js';

const steps = fc.array(fc.option(fc.integer(), { freq: 3 }), { maxLength: 200, size: 'max' });

test.each([
  ['Queue', () => new Queue(), 'shift', (items) => items],
  ['Heap', () => new Heap((a, b) => a - b), 'pop', (items) => items.sort((a, b) => a - b)],
])('%s agrees with an array', (_name, create, take, arrange) => {
  const property = fc.property(steps, (plan) => {
    const subject = create();
    const model = [];
    for (const step of plan) {
      if (step !== null) {
        subject.push(step);
        model.push(step);
      } else if (model.length > 0) {
        expect([subject.peek(), subject[take]()]).toEqual([arrange(model)[0], model.shift()]);
      }
    }
    expect(subject.size).toBe(model.length);
  });
  fc.assert(property, { seed: 1 });
});
