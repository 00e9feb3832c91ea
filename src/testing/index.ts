export { TestSubscriber, type ExpectedError } from '../consumers/test-subscriber.js';
export { TestPublisher, type TestPublisherOptions } from './test-publisher.js';
export { TestScheduler } from './test-scheduler.js';
