export type { ConformanceTest } from '../tck/harness/suite.js';
export type { OperatorOptions, TimedItem, TimedOutput } from '../tck/operator/options.js';
export { operatorTests, verifyOperator } from '../tck/operator/verify.js';
export type { CommonOptions } from '../tck/options.js';
export {
  biPublisherTests,
  tupleView,
  verifyBiPublisher,
  type BiPublisherOptions,
  type PairPublisher,
} from '../tck/publisher/pairs.js';
export { publisherTests, verifyPublisher, type PublisherOptions } from '../tck/publisher/verify.js';
export { formatReport, type Report, type TestResult } from '../tck/report.js';
export type { ProcessorOptions } from '../tck/processor/subject.js';
export { processorTests, verifyProcessor } from '../tck/processor/verify.js';
export type { SubscriberProbe, SubscriberPuppet } from '../tck/subscriber/fixture.js';
export { subscriberTests, verifySubscriber, type SubscriberOptions } from '../tck/subscriber/verify.js';
