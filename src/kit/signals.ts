import { cleanUp } from '../protocol/hooks.js';

/** The callbacks that wait for one signal. They share one listener, since Node warns of more than ten. */
class AbortListeners extends Set<() => void> {
  handleEvent(): void {
    for (const callback of this) cleanUp(callback);
  }
}

const listening = new WeakMap<AbortSignal, AbortListeners>();

/** Calls `callback` if the signal aborts from now on, unless the function that is returned has been called. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const listeners = listening.get(signal) ?? new AbortListeners();
  if (listeners.size === 0) {
    listening.set(signal, listeners);
    signal.addEventListener('abort', listeners);
  }
  listeners.add(callback);
  return () => {
    if (listeners.delete(callback) && listeners.size === 0) signal.removeEventListener('abort', listeners);
  };
}
