export { progress } from './progress.js';
export type { ProgressOptions } from './progress.js';
export type { ProgressOutput } from './screen.js';
