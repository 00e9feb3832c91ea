import { Queue } from '../collections/queue.js';

/** How long a stream may hold the event loop before timers and I/O get a turn, in milliseconds. */
export const TIME_SLICE = 5;

export type Defer = (task: () => void) => unknown;

// Browsers hold nested timeouts back by 4 ms, and messages not at all.
function byMessage(task: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(undefined);
}

/** The quickest way to the event loop's next turn, as things stand: a test may have faked it, and jsdom has only timers. */
export function nextTurn(): Defer {
  if (typeof setImmediate === 'function') return setImmediate;
  return typeof MessageChannel === 'function' ? byMessage : setTimeout;
}

/**
 * Runs tasks in order, in turns that last about `slice` milliseconds. The tasks must not throw.
 * With `takesLate` false, one that is added during a turn waits for the next.
 */
export function inTurns(currentDefer: () => Defer, slice: number, takesLate = true): (task: () => void) => void {
  const tasks = new Queue<() => void>();
  let running = false;
  /** What the next turn was booked with. If that was a fake that has since been removed, the turn will never come. */
  let booked: Defer | undefined;

  function book(): void {
    const defer = currentDefer();
    if (running || booked === defer) return;
    booked = defer;
    defer(turn);
  }

  function turn(): void {
    if (running) return;
    const deadline = performance.now() + slice;
    booked = undefined;
    running = true;
    try {
      for (let left = takesLate ? Infinity : tasks.size; left > 0 && tasks.size > 0; left--) {
        tasks.shift()();
        if (performance.now() >= deadline) break;
      }
    } finally {
      running = false;
      if (tasks.size > 0) book();
    }
  }

  return (task) => {
    tasks.push(task);
    book();
  };
}
