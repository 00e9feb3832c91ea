export type { Stage } from './intake.js';
export { toTransformStream, toWritableStream } from './streams.js';
export { throughWebStream, writeToWebStream, type WebTransform, type WriteToStreamOptions } from './writing.js';
export { fetchBytes, HttpError } from './fetch.js';
