export { decodeJsonArray, decodeJsonLines } from './decode.js';
export { encodeJsonLines } from './lines.js';
export type { JsonArrayOptions, JsonLinesOptions } from './options.js';
