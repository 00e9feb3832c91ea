export { reportLost } from '../run/cancellation.js';
