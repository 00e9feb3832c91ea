export { decodeServerSentEvents, type ServerSentEventOptions } from './decode.js';
export { encodeServerSentEvents, type ServerSentEvent } from './encode.js';
