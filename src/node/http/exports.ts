export { writeServerSentEvents, type EventStreamOptions } from './events.js';
export { writeResponse, type HttpResponse } from './response.js';
