export { processJetStream, readJetStream, type ProcessJetStreamOptions } from './read.js';
export { writeJetStream, type WriteJetStreamOptions } from './write.js';

export type { JetStreamMessage } from './message.js';
export type { ReadJetStreamOptions } from './source.js';
