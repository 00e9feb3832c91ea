import type { Disposable } from './interfaces.js';

// Engines without the symbol get the key that transpilers fall back on.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** A `Disposable` that runs an action at most once. */
export class Handle {
  disposed = false;

  constructor(public onDispose?: () => void) {}

  dispose(): void {
    if (this.disposed) return;
    const { onDispose } = this;
    this.disposed = true;
    // A handle that is kept must not keep its stream alive.
    this.onDispose = undefined;
    onDispose?.();
  }

  [DISPOSE](): void {
    this.dispose();
  }
}

export function disposable(onDispose?: () => void): Handle & Disposable {
  return new Handle(onDispose) as Handle & Disposable;
}
