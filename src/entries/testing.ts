export { TestSubscriber, type ExpectedError } from '../consumers/test-subscriber.js';
export { TestPublisher, type TestPublisherOptions } from '../testing/test-publisher.js';
export { TestScheduler } from '../testing/test-scheduler.js';
