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
