import { onRunEnd } from '../../kit/lifetime.js';
import type { Outlet } from '../../kit/outlet.js';
import { after, type Spill } from '../storage/spill.js';

/** Keeps a file open while a stream is using it, or a group that is unread may yet be read. */
export class Lease {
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
  holdFor(out: Outlet<unknown>, cleanup?: () => Promise<void> | undefined): void {
    this.users++;
    out.onRelease(() =>
      after(cleanup?.(), () => {
        this.users--;
        return this.closeIfIdle();
      }),
    );
  }

  /** No more groups will be read. */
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
