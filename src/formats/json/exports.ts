export { decodeJsonArray } from './array.js';
export { decodeJsonLines, encodeJsonLines, type JsonLinesOptions } from './lines.js';
