export * from '../node/files/reading/exports.js';
export * from '../node/files/writing/exports.js';
export * from '../node/streams/exports.js';
export * from '../node/http/exports.js';
export * from '../node/workers/exports.js';
export * from '../node/spill/exports.js';
export * from '../node/jobs/exports.js';
export * from '../node/progress/exports.js';
export type { FilePath } from '../node/files/location.js';
