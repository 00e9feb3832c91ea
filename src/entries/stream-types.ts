// A part of the core entry. A bundler can leave this file out, and with it `streams/`, whose order of loading is fixed.
export { BiFlowable, Completable, Flowable, GroupedFlowable, Maybe, Single } from '../streams/index.js';
export {
  AsyncProcessor,
  BehaviorProcessor,
  BehaviorRelay,
  CompletableSubject,
  ConnectableFlowable,
  FlowableProcessor,
  MaybeSubject,
  MulticastProcessor,
  PublishProcessor,
  PublishRelay,
  Relay,
  ReplayProcessor,
  ReplayRelay,
  SingleSubject,
  UnicastProcessor,
} from '../streams/index.js';
