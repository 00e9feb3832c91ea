export type { ConformanceTest } from './harness/suite.js';
export type { OperatorOptions } from './operator/options.js';
export { operatorTests, verifyOperator } from './operator/verify.js';
export type { CommonOptions } from './options.js';
export {
  biPublisherTests,
  tupleView,
  verifyBiPublisher,
  type BiPublisherOptions,
  type PairPublisher,
} from './publisher/pairs.js';
export { publisherTests, verifyPublisher, type PublisherOptions } from './publisher/verify.js';
export { formatReport, type Report, type TestResult } from './report.js';
export type { ProcessorOptions } from './processor/subject.js';
export { processorTests, verifyProcessor } from './processor/verify.js';
export type { SubscriberProbe, SubscriberPuppet } from './subscriber/stage.js';
export { subscriberTests, verifySubscriber, type SubscriberOptions } from './subscriber/verify.js';
