export type { WriteOptions } from './save.js';
export { writeBytes, writeCsv, writeJsonLines, writeLines } from './write.js';
export type { WriteCsvOptions, WriteTextOptions } from './write.js';
