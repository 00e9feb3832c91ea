export type { NodeStreamOptions } from './options.js';
export { toNodeReadable } from './to-readable.js';
export { toNodeTransform, toNodeWritable } from './to-writable.js';
export { throughNodeStream, writeToNodeStream } from './writing.js';
