type Kinds = Readonly<Record<string, 'boolean' | 'function' | 'number' | 'object' | 'string'>>;

const COMMON: Kinds = {
  seed: 'number',
  runs: 'number',
  timeout: 'number',
  quietPeriod: 'number',
  settle: 'function',
  skip: 'object',
  strict: 'boolean',
  profile: 'string',
  maxRecursionDepth: 'number',
  maxItemsAfterCancel: 'number',
};

/** The options of each verification, with their types. */
export const OPTIONS = {
  publisher: {
    createPublisher: 'function',
    createFailedPublisher: 'function',
    minElements: 'number',
    maxElements: 'number',
    completes: 'boolean',
    ...COMMON,
  },
  subscriber: {
    createSubscriber: 'function',
    triggerRequest: 'function',
    createWhiteboxSubscriber: 'function',
    createElement: 'function',
    ...COMMON,
  },
  processor: {
    createProcessor: 'function',
    createFailedPublisher: 'function',
    createElement: 'function',
    maxElements: 'number',
    maxSubscribers: 'number',
    hot: 'boolean',
    lockstep: 'boolean',
    ...COMMON,
  },
  operator: {
    model: 'function',
    errorModel: 'function',
    createElement: 'function',
    ordered: 'boolean',
    drainsBeforeError: 'boolean',
    maxReadAhead: 'number',
    cancelsUpstream: 'boolean',
    shared: 'boolean',
    virtualTime: 'boolean',
    timedModel: 'function',
    durations: 'object',
    ...COMMON,
  },
} satisfies Record<string, Kinds>;

/** Refuses a name that it does not know: a misspelt `model` would turn its checks off, and the subject would pass. */
export function checkOptions(options: object, kinds: Kinds): void {
  const names = Object.keys(kinds);
  for (const [name, value] of Object.entries(options ?? {})) {
    if (!names.includes(name)) {
      throw new TypeError(`millrace/tck: there is no option "${name}". The options are: ${names.join(', ')}.`);
    }
    if (value !== undefined && typeof value !== kinds[name]) {
      const article = kinds[name] === 'object' ? 'an' : 'a';
      throw new TypeError(`millrace/tck: ${name} must be ${article} ${kinds[name]}, not ${typeof value}`);
    }
  }
}
