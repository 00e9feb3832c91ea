/** How a stream ended. Anything can be thrown, `undefined` too, so `failed` is said apart from `error`. */
export interface Ending {
  readonly failed: boolean;
  readonly error: unknown;
}

export const COMPLETED: Ending = { failed: false, error: undefined };

export function failure(error: unknown): Ending {
  return { failed: true, error };
}
