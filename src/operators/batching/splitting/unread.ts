import { onRunEnd } from '../../../kit/lifetime.js';
import type { Outlet } from '../../../kit/outlet.js';
import type { Branch } from './branch.js';
import { subscribedTooLate } from './messages.js';

/** The branches that have had no subscriber. One may come until the run ends, and then their items are discarded. */
export class Unread<T> {
  private readonly branches = new Set<Branch<T>>();
  private readonly unregister: () => void;
  private runHasEnded = false;

  constructor(private readonly scope: Outlet<never>) {
    this.unregister = onRunEnd(scope, () => {
      this.runHasEnded = true;
      this.settle();
    });
    // A splitter can outlast its run, for the branches that are still being read.
    scope.onClose(() => this.settle());
  }

  add(branch: Branch<T>): void {
    this.branches.add(branch);
  }

  delete(branch: Branch<T>): void {
    this.branches.delete(branch);
    this.settle();
  }

  private settle(): void {
    const { branches, scope } = this;
    if (this.runHasEnded) {
      for (const branch of branches) branch.abandon(subscribedTooLate(scope.name));
      branches.clear();
    }
    if (branches.size === 0 && scope.closed) this.unregister();
  }
}
