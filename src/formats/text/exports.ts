export { decodeLines, encodeLines } from './lines.js';
