export { resumable, type ResumableOptions, type StateOf } from './resumable.js';
export type { PartContext } from './work.js';
