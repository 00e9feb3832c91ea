export { toNodeReadable, toNodeTransform, toNodeWritable, type NodeStreamOptions } from './streams.js';
export { throughNodeStream, writeToNodeStream } from './writing.js';
