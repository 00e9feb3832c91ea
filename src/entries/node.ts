export * from '../files/reading/exports.js';
export * from '../files/writing/exports.js';
export * from '../node/streams/exports.js';
export * from '../node/http/exports.js';
export * from '../node/workers/exports.js';
export * from '../spill/exports.js';
export * from '../jobs/exports.js';
export * from '../node/progress/exports.js';
export type { FilePath } from '../files/location.js';
