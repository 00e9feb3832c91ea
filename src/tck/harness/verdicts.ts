/** Ends a test: the subject broke a rule. */
export class Violation extends Error {
  constructor(
    readonly rule: string,
    readonly reason: string,
    readonly details = '',
  ) {
    super(`Rule ${rule}: ${reason}${details && `\n${details}`}`);
  }
}

/** Ends a test that does not apply to the subject. */
export class Skip extends Error {}
