/** What `fetch` reads from its second argument. A `Request` has these as getters, which spreading would miss. */
const MEMBERS = [
  ...['method', 'headers', 'body', 'duplex', 'redirect', 'credentials', 'mode', 'cache', 'integrity', 'keepalive'],
  ...['referrer', 'referrerPolicy', 'priority', 'dispatcher'],
];

const sentIterators = new WeakSet<object>();

const isRequest = (init: object | undefined): init is Request => typeof (init as Request)?.clone === 'function';

function membersOf(init: object): RequestInit {
  const given = MEMBERS.map((member) => [member, Reflect.get(init, member) as unknown] as const);
  return { ...init, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

/** `fetch` refuses a stream that it has sent before, but would send a spent generator as an empty body. */
function refuseSpent(body: unknown): void {
  if (typeof (body as AsyncIterator<unknown> | undefined)?.next !== 'function') return;
  if (sentIterators.has(body as object)) {
    throw new TypeError('fetchBytes: this body can be sent only once. Make it in defer(() => fetchBytes(…)).');
  }
  sentIterators.add(body as object);
}

/** Calls `fetch` with another signal, and leaves a `Request` in either position unused, for the next subscriber. */
export function send(
  resource: string | URL | Request,
  init: RequestInit | undefined,
  signal: AbortSignal,
): Promise<Response> {
  refuseSpent(init?.body);
  const options = { ...(init && membersOf(isRequest(init) ? init.clone() : init)), signal };
  if (!(resource instanceof Request)) return fetch(resource, options);
  // `fetch` resets these two of a `Request` if it is given any option, and the signal is one.
  const { referrer, referrerPolicy } = resource;
  return fetch(resource.clone(), { referrer, referrerPolicy, ...options });
}
