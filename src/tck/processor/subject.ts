import type { Processor, Publisher } from '../../protocol/interfaces.js';
import type { UpstreamPlan } from '../harness/plan.js';
import { Probe } from '../harness/probe.js';
import type { Trial } from '../harness/trial.js';
import { Upstream } from '../harness/upstream.js';
import { count } from '../harness/values.js';
import { checkOptions, OPTIONS } from '../option-names.js';
import { elementFactory, requireCount, requireFunction, type CommonOptions, type ElementOptions } from '../options.js';
import { PublisherSubject } from '../publisher/subject.js';
import { failedFactory, itself } from '../publisher/verify.js';
import {
  SUBSCRIBER_METHODS,
  WhiteboxRecorder,
  type SubscriberFixture,
  type SubscriberSubject,
} from '../subscriber/fixture.js';

export interface ProcessorOptions<T = number> extends CommonOptions, ElementOptions<T> {
  /** Makes a new Processor that passes items on unchanged, and may hold `bufferSize` of them. */
  createProcessor: (bufferSize: number) => Processor<T, T> | PromiseLike<Processor<T, T>>;
  /** Makes a new stream that ends in `onError`. Default: a Processor whose upstream fails. */
  createFailedPublisher?: () => Publisher<T> | PromiseLike<Publisher<T>>;
  /** The longest stream to send through it. Default: no limit. */
  maxElements?: number;
  /** How many subscribers it serves at once. Default: no limit. */
  maxSubscribers?: number;
  /** True if it cannot hold items. The kit's upstream then sends one only when every subscriber has asked for it. */
  hot?: boolean;
  /** True if it sends an item only when every subscriber has asked for it. Needed only with `profile: 'jvm'`. */
  lockstep?: boolean;
}

const BUFFER_SIZE = 16;

/** The Processor under test, seen as a Publisher and as a Subscriber (rule 4.1). */
export class ProcessorSubject<T> implements SubscriberSubject<T> {
  readonly element: (n: number) => T;
  readonly cancelsWhenTold: boolean;
  readonly maxSubscribers: number;
  readonly hot: boolean;
  readonly lockstep: boolean;
  readonly asPublisher: PublisherSubject<T>;

  constructor(private readonly options: ProcessorOptions<T>) {
    checkOptions(options, OPTIONS.processor);
    requireFunction(options?.createProcessor, 'createProcessor');
    this.element = elementFactory(options);
    this.maxSubscribers = requireCount(options.maxSubscribers ?? Infinity, 'maxSubscribers', 1);
    const jvm = options.profile === 'jvm';
    this.cancelsWhenTold = jvm;
    this.hot = !jvm && (options.hot ?? false);
    this.lockstep = this.hot || (options.lockstep ?? false);
    this.asPublisher = new PublisherSubject(
      {
        create: (trial, length) => this.fed(trial, { items: count(length).map(this.element), ending: 'complete' }),
        createFailed: failedFactory(options, itself<T>) ?? ((trial) => this.fed(trial, { items: [], ending: 'error' })),
      },
      { maxElements: options.maxElements },
    );
  }

  create(trial: Trial): Promise<Processor<T, T>> {
    const create = () => this.options.createProcessor(BUFFER_SIZE);
    return trial.create(`createProcessor(${BUFFER_SIZE})`, [...SUBSCRIBER_METHODS, 'subscribe'], create);
  }

  /** A white box whose puppet and reports are those of the Processor's own subscriber. */
  async createFixture(trial: Trial): Promise<SubscriberFixture<T>> {
    const processor = await this.create(trial);
    const recorder = new WhiteboxRecorder<T>(trial);
    const { registerOnSubscribe, registerOnNext, registerOnError, registerOnComplete } = recorder.probe;
    const downstream: Probe<T> = new Probe<T>(trial, {
      label: 'downstream',
      onSubscribe: () =>
        registerOnSubscribe({ triggerRequest: (n) => downstream.request(n), signalCancel: () => downstream.cancel() }),
      onNext: ({ items }) => registerOnNext(items[items.length - 1]),
      onEnd: ({ terminal, error }) => (terminal === 'onError' ? registerOnError(error) : registerOnComplete()),
    });
    downstream.attach(processor);
    return recorder.fixtureFor(processor);
  }

  private async fed(trial: Trial, plan: UpstreamPlan<T>): Promise<Processor<T, T>> {
    const processor = await this.create(trial);
    const holds = (sent: number) => {
      const waiting = trial.subscribers.filter(({ live }) => live);
      return waiting.length === 0 || (sent < plan.items.length && waiting.some(({ requested }) => requested <= sent));
    };
    new Upstream(trial, this.hot ? { ...plan, late: true, holds } : plan).subscribe(processor);
    return processor;
  }
}
