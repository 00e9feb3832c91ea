import { Hooks } from 'millrace';
import { TestScheduler } from 'millrace/testing';
import { afterEach, beforeEach, expect } from 'vitest';

/** The default scheduler of the current test. */
export let clock;
let undeliverable;

/** Takes the errors that have reached the hook. */
export const hooked = () => undeliverable.splice(0);

/** Gives each test virtual time, and fails one that leaves a timer, or an error in the hook that it did not take. */
export function useVirtualTime() {
  beforeEach(() => {
    clock = new TestScheduler();
    undeliverable = [];
    Hooks.setDefaultScheduler(clock);
    Hooks.setErrorHandler(({ cause }) => undeliverable.push(cause));
  });
  afterEach(() => {
    Hooks.reset();
    expect({ hooked: hooked(), timers: clock.pendingTasks }).toEqual({ hooked: [], timers: 0 });
  });
}

/** Subscribes, and lets plenty of time pass. */
export function run(stream, demand = Infinity) {
  const subscriber = stream.test(demand);
  clock.advanceTimeBy(1e7);
  return subscriber;
}

/** When each item comes. */
export const timesOf = (stream) => run(stream.map(() => clock.now())).values;

/** Lets every promise that can settle do so. */
export const flush = () => new Promise(setImmediate);

/** A callback that keeps its first arguments in `calls`. */
export function recorder() {
  const record = (value) => void record.calls.push(value);
  record.calls = [];
  return record;
}

export const boom = new Error('boom');
export const bang = new Error('bang');

export const throwing = (error) => () => {
  throw error;
};
