export { COMPLETED, failure, type Ending } from '../protocol/ending.js';
export { reportLost } from '../run/cancellation.js';
