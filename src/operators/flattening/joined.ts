import { Sequence } from '../../kit/sequence.js';
import { Source, type Sink } from '../../kit/source.js';
import { concatMap } from './concat-map.js';
import { flatMap } from './flat-map.js';

/** Up to this depth, joined streams stay the stages that the user wrote. Deeper, each item would pass too many. */
const MOST_NESTED = 16;

type Join = <T>(name: string, streams: Sequence<Source<T>>) => Source<T>;

const inTurn: Join = (name, streams) => concatMap(name, streams, (stream) => stream);
const together: Join = (name, streams) => flatMap(name, streams, (stream) => stream, { concurrency: streams.length });

/** Streams that are run as one. Where a loop has nested many of these, they are subscribed to as a single list. */
class Joined<T> extends Source<T> {
  private readonly depth: number;
  private flat: Source<T> | undefined = undefined;

  constructor(
    readonly name: string,
    private readonly join: Join,
    private readonly streams: readonly Source<T>[],
  ) {
    super();
    this.depth = 1 + Math.max(...streams.map((stream) => (this.isAlike(stream) ? stream.depth : 0)));
  }

  override get temperature(): readonly Source<T>[] {
    return this.streams;
  }

  attach(sink: Sink<T>): void {
    const { name, depth, streams } = this;
    (this.flat ??= this.join(name, new Sequence(name, depth > MOST_NESTED ? this.leaves() : streams))).attach(sink);
  }

  private leaves(): Source<T>[] {
    const leaves: Source<T>[] = [];
    for (const rest = this.streams.toReversed(); rest.length > 0;) {
      const stream = rest.pop()!;
      if (this.isAlike(stream)) rest.push(...stream.streams.toReversed());
      else leaves.push(stream);
    }
    return leaves;
  }

  // One that has been given a label has an `attach` of its own.
  private isAlike(stream: Source<T>): stream is Joined<T> {
    return stream instanceof Joined && stream.join === this.join && !Object.hasOwn(stream, 'attach');
  }
}

export const concat = <T>(name: string, first: Source<T>, second: Source<T>): Source<T> =>
  new Joined(name, inTurn, [first, second]);

export const merge = <T>(first: Source<T>, second: Source<T>): Source<T> =>
  new Joined('merge', together, [first, second]);
