export * from './stream-types.js';
export { Schedulers } from '../schedulers/index.js';
export { Hooks, type AssemblyHandler, type WarningAction, type WarningActions } from '../protocol/hooks.js';
export {
  AbortError,
  MissingBackpressureError,
  NoSuchElementError,
  ProtocolViolationError,
  TimeoutError,
  TooManyElementsError,
  UndeliverableError,
} from '../protocol/errors.js';

export type { Disposable, Processor, Publisher, Scheduler, Subscriber, Subscription } from '../protocol/interfaces.js';
export type { BiPublisher, BiSubscriber } from '../protocol/interfaces.js';
export type { Callbacks } from '../consumers/callbacks.js';
export type { SignalOptions } from '../kit/consumer.js';
export type { ErrorMatcher } from '../kit/error-matcher.js';
export type { DropOptions, Overflow, OverflowOptions } from '../kit/overflow.js';
export type { TaskContext } from '../kit/promises.js';
export type { WeighOptions, WeightOptions } from '../kit/weight.js';
export type { ConnectOptions, RefCountOptions } from '../multicast/connector.js';
export type { BatchTimeOptions, CountOptions } from '../operators/batching/cutters.js';
export type { GroupByOptions } from '../operators/batching/group-by.js';
export type { SequenceEqualOptions } from '../operators/combining/sequence-equal.js';
export type { DistinctUntilChangedOptions } from '../operators/filtering/filter.js';
export type { MapAsyncContext, MapAsyncOptions } from '../operators/flattening/map-async.js';
export type { DelayErrorOptions, JoinOptions, MergeOptions, PrefetchOptions } from '../operators/flattening/options.js';
export type { ExhaustOptions } from '../operators/flattening/switch-map.js';
export type { Comparator } from '../operators/folding/order.js';
export type { StageReading } from '../operators/observing/inspect.js';
export type { LogOptions } from '../operators/observing/lifecycle.js';
export type { MeterOptions, MeterReading } from '../operators/observing/meter.js';
export type { JoinedValues, JoinType, MergeJoinOptions } from '../operators/pairs/merge-join.js';
export type { PairDropOptions } from '../operators/pairs/stages.js';
export type { BiFlowableInput } from '../operators/pairs/tuples.js';
export type { WindowOptions } from '../operators/pairs/windows/reduce-by-window.js';
export type { TimeWindow } from '../operators/pairs/windows/windows.js';
export type { CatchOptions } from '../operators/recovering/fallbacks.js';
export type { BackoffOptions, RetryOptions } from '../operators/recovering/resubscribe.js';
export type { DelayOptions } from '../operators/timing/delay.js';
export type { SampleOptions, ThrottleOptions } from '../operators/timing/latest.js';
export type { RateLimitOptions } from '../operators/timing/rate-limit.js';
export type { Timed } from '../operators/timing/stamps.js';
export type { Notification } from '../operators/transforming/notifications.js';
export type { TimeOptions } from '../schedulers/default.js';
export type { LimitOptions } from '../schedulers/limit.js';
export type { IntervalOptions } from '../sources/clock.js';
export type { CompletableEmitter, FlowableEmitter, MaybeEmitter, SingleEmitter } from '../sources/create.js';
export type { EventOptions } from '../sources/events.js';
export type { StepEmitter } from '../sources/generate.js';
export type { FlowableInput, ItemOf } from '../sources/input.js';
export type { Page } from '../sources/paginate.js';
export type { TimeoutOptions } from '../streams/arguments.js';
export type { BiCallbacks } from '../streams/bi-flowable/leaving.js';
export type { RangeOptions } from '../streams/flowable/flowable.js';
export type { ReplayOptions } from '../streams/flowable/sharing.js';
export type { ReplayBufferOptions } from '../streams/hot/state.js';
export { ValidationError, type Schema, type SchemaIssue } from '../operators/rejecting/schema.js';
export type { Rejection } from '../operators/rejecting/rejection.js';
export type { Rejects, RejectsOptions } from '../streams/rejects.js';
