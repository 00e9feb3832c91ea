export { fetchBytes } from './fetch.js';
export { HttpError } from './http-error.js';
export type { Stage } from './writable-source.js';
export { toTransformStream, toWritableStream } from './streams.js';
export { throughWebStream, type WebTransform } from './through.js';
export { writeToWebStream, type WriteToStreamOptions } from './writing.js';
export { isTransient } from './transient.js';
