export { processJetStream, readJetStream, type ProcessJetStreamOptions } from '../nats/read.js';
export { writeJetStream, type WriteJetStreamOptions } from '../nats/write.js';

export type { JetStreamMessage } from '../nats/message.js';
export type { ReadJetStreamOptions } from '../nats/reader.js';
