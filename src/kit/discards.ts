/** Takes an item that a stage took in and will never pass on. */
export type Discard = (item: unknown) => void;

/** The key under which the engine's own wrappers list the user's items that are in them. */
export const CONTENTS = Symbol('millrace.contents');

export function unwrapping(discard: Discard): Discard {
  return function unwrap(item) {
    const contents = (item as { [CONTENTS]?: unknown[] } | undefined)?.[CONTENTS];
    if (contents === undefined) discard(item);
    else contents.forEach(unwrap);
  };
}

/** An item that several holders may pass on. It is discarded when the last of them lets go, if none has. */
export class Claim<T> {
  private holders = 1;
  private passed = false;

  constructor(
    readonly item: T,
    private readonly discard: Discard | undefined,
  ) {}

  hold(): this {
    this.holders++;
    return this;
  }

  /** The item, which has now been passed on. */
  pass(): T {
    this.passed = true;
    return this.item;
  }

  letGo(): void {
    if (--this.holders === 0 && !this.passed) this.discard?.(this.item);
  }
}
