import { readdirSync, readFileSync } from 'node:fs';
import * as millrace from 'millrace';

const STREAMS = new URL('../../src/streams/', import.meta.url);

/** Methods that TypeScript keeps private or protected, which cannot be told from the others at run time. */
const HIDDEN = readdirSync(STREAMS, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap(
    (file) => readFileSync(new URL(file, STREAMS), 'utf8').match(/(?<=^ +(private|protected) )\w+(?=[(<])/gm) ?? [],
  )
  .concat('constructor');

function methodsOf(object) {
  const names = new Set();
  for (let at = object; at !== Object.prototype && at !== Function.prototype; at = Object.getPrototypeOf(at)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (typeof value === 'function' && !HIDDEN.includes(name)) names.add(name);
    }
  }
  return [...names];
}

/** The classes of the core entry whose instances can be subscribed to. */
export const STREAM_TYPES = Object.fromEntries(
  Object.entries(millrace).filter(([, value]) => typeof value.prototype?.subscribe === 'function'),
);

/**
 * Every public method of those classes, as `new Type`, `Type.static` or `Type#instance`.
 * What a class inherits unchanged from another of them is listed only there.
 */
export const METHODS = Object.entries(STREAM_TYPES).flatMap(([typeName, type]) => {
  const parents = Object.values(STREAM_TYPES).filter((other) => type.prototype instanceof other);
  const own = (side, mark) =>
    methodsOf(side(type))
      .filter((name) => !parents.some((parent) => side(parent)[name] === side(type)[name]))
      .map((name) => typeName + mark + name);
  return [`new ${typeName}`, ...own((of) => of, '.'), ...own((of) => of.prototype, '#')];
});

export const methodName = (method) => method.split(/[ .#]/)[1];
