import { afterEach } from 'vitest';
import { Hooks } from 'millrace';
import { tuning } from '../../../src/fusion/profile.js';

const usual = { ...tuning };

/** Makes chains compile after `items` items, until the test ends. */
export function compileAfter(items: number) {
  Object.assign(tuning, { sample: items, hot: items });
}

afterEach(() => {
  Object.assign(tuning, usual);
  Hooks.setCodeGeneration(undefined);
  Hooks.setErrorHandler(undefined);
});
