import { Hooks } from 'millrace';
import { afterEach, beforeEach, expect } from 'vitest';

export const boom = new Error('boom');

/** The causes of the errors that reach the hook. A test that expects some takes them out; any left fail it. */
export function watchHook() {
  const lost = [];
  beforeEach(() => Hooks.setErrorHandler((error) => lost.push(error.cause)));
  afterEach(() => {
    Hooks.reset();
    expect(lost.splice(0)).toEqual([]);
  });
  return () => lost.splice(0);
}

export const upTo = (length) => Array.from({ length }, (_, n) => n);
