/** What every verification accepts. */
export interface CommonOptions {
  /** Repeats the generated schedules of an earlier run. Random by default. */
  seed?: number;
  /** How many schedules each property test tries. Default 50. */
  runs?: number;
  /** Milliseconds without any signal after which an awaited one counts as missing. Default 5000. */
  timeout?: number;
  /** Milliseconds of silence that show that nothing more is coming. Default 25. */
  quietPeriod?: number;
  /**
   * Lets the subject come to rest, say by flushing microtasks and advancing virtual time. The kit then calls it
   * in place of sleeping, and an awaited signal is missing after 100 calls in a row without any signal.
   */
  settle?: () => unknown;
  /** Tests not to run, by name, each with the reason. */
  skip?: Readonly<Record<string, string>>;
  /** Makes the `optional_` tests binding (bar rules 1.11 and 3.14), and schedules `Infinity`, `NaN` and fractions. */
  strict?: boolean;
  /** With `'jvm'`, a subject must also meet what the JVM kit demands beyond the rules. */
  profile?: 'jvm';
  /** How many `onNext` calls may be on the stack at once (rule 3.3). Default 1. */
  maxRecursionDepth?: number;
  /** How many items may still arrive after `cancel` (rule 3.12). Default 1000. */
  maxItemsAfterCancel?: number;
}

/** For subjects that the kit feeds. */
export interface ElementOptions<T> {
  /** Makes an item to send from a small whole number. Default: the number itself. */
  createElement?: (n: number) => T;
}

export type Settings = Required<Omit<CommonOptions, 'settle' | 'profile'>> & Pick<CommonOptions, 'settle' | 'profile'>;

export const DEFAULT_TIMEOUT = 5000;

const randomSeed = (): number => Math.floor(Math.random() * 2 ** 31);

export function requireFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw new TypeError(`millrace/tck: ${name} must be a function, not ${typeof value}`);
}

export const isCount = (value: number, least: number): boolean =>
  value >= least && (Number.isInteger(value) || value === Infinity);

export function requireCount(value: number, name: string, least: number): number {
  if (isCount(value, least)) return value;
  throw new RangeError(`millrace/tck: ${name} must be a whole number of at least ${least}, not ${String(value)}`);
}

function requireFiniteCount(value: number, name: string, least: number): number {
  if (value === Infinity) throw new RangeError(`millrace/tck: ${name} must be finite`);
  return requireCount(value, name, least);
}

export function elementFactory<T>({ createElement = (n) => n as T }: ElementOptions<T>): (n: number) => T {
  return (n) => createElement(n);
}

export function toSettings(options: CommonOptions): Settings {
  const { seed = randomSeed(), settle, profile, skip = {}, strict = false, maxRecursionDepth = 1 } = options;
  if (!Number.isSafeInteger(seed)) throw new RangeError(`millrace/tck: seed must be an integer, not ${String(seed)}`);
  if (profile !== undefined && profile !== 'jvm') {
    throw new RangeError(`millrace/tck: profile must be 'jvm' or left out, not "${String(profile)}"`);
  }
  return {
    seed,
    settle,
    profile,
    skip,
    strict,
    maxRecursionDepth,
    runs: requireFiniteCount(options.runs ?? 50, 'runs', 1),
    timeout: requireFiniteCount(options.timeout ?? DEFAULT_TIMEOUT, 'timeout', 1),
    quietPeriod: requireFiniteCount(options.quietPeriod ?? 25, 'quietPeriod', 1),
    maxItemsAfterCancel: requireFiniteCount(options.maxItemsAfterCancel ?? 1000, 'maxItemsAfterCancel', 0),
  };
}
