export { decodeServerSentEvents, encodeServerSentEvents, type ServerSentEvent } from './server-sent-events.js';
