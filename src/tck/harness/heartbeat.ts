/** The calls that a subject must return from, each with the rule that says so. */
export const BLOCKING_RULES = {
  subscribe: '1.9',
  request: '3.4',
  cancel: '3.5',
  onSubscribe: '2.13',
  onNext: '2.13',
  onError: '2.13',
  onComplete: '2.13',
} as const;

export type Method = keyof typeof BLOCKING_RULES;

/** Lets the command see from another thread that the kit still runs, and which call has not returned. */
export const heartbeat: {
  /** Called whenever the kit has control. */
  beat?: () => void;
  /** Called with the innermost call into the subject, or `undefined` when that has returned. */
  inside?: (method: Method | undefined) => void;
} = {};
