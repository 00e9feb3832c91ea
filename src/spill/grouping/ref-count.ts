import { onRunEnd } from '../../kit/lifetime.js';
import type { Outlet } from '../../kit/outlet.js';
import { andFinally, type Spill } from '../storage/spill.js';

/** Keeps a spill open while a stream uses it, or an unread group may still be subscribed to. */
export class SpillRefCount {
  unread = 0;
  private users = 0;
  private expired = false;
  private readonly unregister: () => void;

  constructor(
    owner: Outlet<unknown>,
    private readonly spill: Spill,
  ) {
    this.unregister = onRunEnd(owner, () => this.expire());
  }

  /** Keeps the spill open until `out` has ended and `cleanup` is done. */
  retainFor(out: Outlet<unknown>, cleanup?: () => Promise<void> | undefined): void {
    this.users++;
    out.onRelease(() =>
      andFinally(cleanup?.(), () => {
        this.users--;
        return this.closeIfIdle();
      }),
    );
  }

  /** Called when no more groups can be subscribed to. */
  expire(): Promise<void> | undefined {
    this.expired = true;
    return this.closeIfIdle();
  }

  private closeIfIdle(): Promise<void> | undefined {
    if (this.users > 0 || (this.unread > 0 && !this.expired)) return undefined;
    this.unregister();
    return this.spill.close();
  }
}
