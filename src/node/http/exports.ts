export { writeResponse, writeServerSentEvents, type EventStreamOptions, type HttpResponse } from './response.js';
