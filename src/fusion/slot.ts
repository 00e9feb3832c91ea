import type { Apply, Callback, Effects, Kind, StageState } from './kinds.js';

/** A synchronous stage, as data. */
export interface Stage {
  readonly name: string;
  readonly label?: string;
  readonly kind: Kind;
  readonly fn?: (...args: never[]) => unknown;
  /** Makes `fn` anew for each subscriber, so that it can keep state. */
  readonly createFn?: (effects: Effects) => (...args: never[]) => unknown;
  readonly createState?: () => unknown;
  /** The stage passes on, and so requests, no more items than this. */
  readonly limit?: number;
  /** When the stage's state is itself an item: before all others, or after them. */
  readonly emitsState?: 'first' | 'last';
  /** The items that its state holds, which are discarded if that is never emitted. */
  readonly holds?: (state: never) => Iterable<unknown>;
  /** Whether it takes the first value of a pair, in place of a whole item. */
  readonly takesPairs?: boolean;
}

/** One subscription's state of one stage. The plain path and the compiled loop share it, so either can go on. */
export class Slot implements StageState {
  readonly op: number;
  readonly apply: Apply;
  /** Whether an item that it does not pass on has gone into its state, and so is neither discarded nor replaced. */
  readonly folds: boolean;
  fn: Callback;
  readonly limit: number | undefined;
  next: Slot | undefined = undefined;
  state: unknown;
  index = 0;
  /** Items that the stage has dropped, and that have not been replaced yet. */
  dropped = 0;
  /** How much of `limit` has not been requested yet. */
  unrequested: number;
  /** Whether unbounded demand has reached this stage, so that dropped items need no replacing. */
  unbounded = false;
  /** Whether the stage has yet to emit its seed; demand gathers in `owed` until it has. */
  seeding: boolean;
  owed = 0;

  constructor(
    readonly stage: Stage,
    readonly previous: Slot | undefined,
    private readonly chain: Effects & { culprit: Slot | undefined },
  ) {
    const { kind, fn, createFn, createState, limit, emitsState } = stage;
    this.op = kind.op ?? -1;
    this.folds = emitsState !== undefined;
    this.apply = kind.apply;
    this.fn = (createFn === undefined ? fn : createFn(chain)) as Callback;
    this.limit = limit;
    this.unrequested = limit ?? 0;
    this.state = createState?.();
    this.seeding = emitsState === 'first';
    if (previous !== undefined) previous.next = this;
  }

  /** Read to make an error for the stage, which is how the chain learns where in compiled code that came from. */
  get name(): string {
    this.chain.culprit = this;
    return this.stage.name;
  }
}

export function slotsFrom(first: Slot): Slot[] {
  const slots = [first];
  for (let slot = first.next; slot !== undefined; slot = slot.next) slots.push(slot);
  return slots;
}
