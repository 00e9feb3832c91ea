/** What `AsyncLocalStorage` holds at one moment. */
export interface Context {
  runInAsyncScope<R>(task: () => R): R;
}

type AsyncHooks = { AsyncResource: new (type: string) => Context };
type Platform = { process?: { getBuiltinModule?(name: string): unknown } };

// Asked for without an import, which a browser could not load.
const hooks = (globalThis as Platform).process?.getBuiltinModule?.('node:async_hooks') as AsyncHooks | undefined;

const NONE: Context = { runInAsyncScope: (task) => task() };

export const captureContext = (): Context => (hooks === undefined ? NONE : new hooks.AsyncResource('millrace'));

/** Makes `task` run in the present context, whoever calls it. */
export function inContext<R>(task: () => R): () => R {
  const context = captureContext();
  return () => context.runInAsyncScope(task);
}

/** The stores of a context. Node keeps them under symbols, beside its ids; elsewhere they cannot be seen. */
function storesOf(context: Context): unknown[] | undefined {
  const keys = Object.getOwnPropertySymbols(context);
  const stores = keys.filter((key) => !key.description?.includes('async_id'));
  return stores.length < keys.length ? stores.map((key) => Reflect.get(context, key) as unknown) : undefined;
}

/** Whether two contexts are known to hold the same stores, so that nobody need pay for going from one to the other. */
export function areAlike(a: Context, b: Context): boolean {
  if (a === b) return true;
  const [ours, theirs] = [storesOf(a), storesOf(b)];
  return ours !== undefined && ours.length === theirs?.length && ours.every((store, at) => store === theirs[at]);
}
