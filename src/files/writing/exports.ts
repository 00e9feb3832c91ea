export { writeBytes } from './bytes.js';
export type { WriteOptions } from './options.js';
export { writeCsv, writeJsonLines, writeLines } from './text.js';
export type { WriteCsvOptions, WriteTextOptions } from './text.js';
