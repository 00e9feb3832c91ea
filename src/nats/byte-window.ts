export const MEGABYTE = 2 ** 20;

const MIN_WINDOW = MEGABYTE / 8;
export const MAX_WINDOW = 4 * MEGABYTE;

/** How long the bytes under way should take to cross the link, in milliseconds. */
const SPAN = 1000;

/**
 * How many bytes may be under way: about what the link has carried in the last second. More would only wait in a
 * queue, where acknowledgements run out of time, and for which the server drops a client.
 */
export class ByteWindow {
  private carried = 0;
  private countedAt = 0;

  get bytes(): number {
    this.add(0);
    return Math.min(Math.max(Math.round(this.carried), MIN_WINDOW), MAX_WINDOW);
  }

  /** Notes bytes that have crossed. */
  add(bytes: number): void {
    const now = performance.now();
    this.carried = this.carried * Math.exp((this.countedAt - now) / SPAN) + bytes;
    this.countedAt = now;
  }
}
