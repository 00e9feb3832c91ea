export { fromNodeReadable, isNodeReadable } from './readables/node.js';
export { fromWebReadable, type ReadableStreamLike } from './readables/web.js';
