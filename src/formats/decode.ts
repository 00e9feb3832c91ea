import { COMPLETED } from '../kit/ending.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import type { Rejected, Rejection } from '../operators/rejecting/rejection.js';
import { screen } from '../operators/rejecting/screen.js';
import { defer } from '../sources/defer.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { BiFlowable, Flowable } from '../streams/index.js';
import { diverted } from '../streams/rejects.js';
import { Feeder, type Chunk } from './feeder.js';
import type { FormatError } from './format-error.js';
import type { Format, Parser } from './parser.js';
import type { Position, Reading } from './reading.js';

export type { Chunk };

/** An operator for `compose` that turns chunks into records. */
export type Decoder<T> = (chunks: FlowableInput<Chunk>) => Flowable<T>;

/** A decoder that pairs each record with its position. */
export type PairDecoder<T> = (chunks: FlowableInput<Chunk>) => BiFlowable<T, Position>;

/** What a reader gives. Its overloads say which of the two, and of what. */
export type Records = Flowable<unknown> | BiFlowable<unknown, Position>;

function parse<T>(chunks: Source<Chunk>, reading: Reading, parser: Parser<T>, feeder: Feeder): Source<T | Rejected> {
  return operator<Chunk, T | Rejected>(reading.operator, chunks, (out, upstream) => {
    let stage: 'reading' | 'flushed' | 'ended' = 'reading';
    let untouched = true;

    /** Gives the parser more to work on, and says whether there was anything. */
    function advance(): boolean {
      if (feeder.feed()) return true;
      if (upstream.ending === undefined && feeder.problem === undefined) {
        upstream.requestUpTo(1);
        return false;
      }
      if (stage === 'reading') {
        feeder.flush();
        stage = 'flushed';
      } else if (stage === 'flushed') {
        parser.end(upstream.ending === COMPLETED && feeder.problem === undefined);
        stage = 'ended';
      } else finish();
      return true;
    }

    function finish(): void {
      // Input that was cut short may well end in half a character, and the cut is the cause.
      if (!upstream.ending?.failed && feeder.problem !== undefined)
        throw reading.fault(parser.lastLine, feeder.problem);
      out.end(upstream.takeEnding());
    }

    return {
      pull() {
        while (out.ready) {
          const record = parser.next();
          if (record !== undefined) out.push(record);
          else if (!advance()) return;
        }
      },
      next(chunk) {
        feeder.accept(chunk);
        untouched = false;
        out.drain();
      },
      ended: () => (untouched && upstream.ending!.failed ? finish() : out.drain()),
    };
  });
}

/** The records of one input for one subscriber, validated and paired as the options say, with its rejects among them. */
export function decode(chunks: Source<Chunk>, reading: Reading, parser: Parser<unknown>): Source<unknown> {
  const records = parse(chunks, reading, parser, new Feeder(reading, parser));
  return screen(reading.operator, records, reading.options, {
    position: (): Position => ({ file: reading.file, line: parser.line }),
    refuse: (record, reason, findings) => reading.refused(parser.line, record, reason, findings),
  });
}

/** Takes the rejects out of what `decode` gives. */
export function withoutRejects(records: Source<unknown>, { operator, options }: Reading): Source<unknown> {
  const { onBadRecord, rejects } = options;
  if (onBadRecord === undefined) return diverted(operator, records, rejects);
  const tell = (failures: Flowable<Rejection<unknown, FormatError>>): Flowable<unknown> =>
    failures.doOnNext(({ error }) => onBadRecord(error));
  return diverted(operator, records, tell);
}

/** Gives a reader's source the type that `positions` calls for. */
export function asRecords(source: Source<unknown>, { positions }: { positions?: boolean }): Records {
  return positions ? new BiFlowable(source as Source<[unknown, Position]>) : new Flowable(source);
}

/** `R` is the kind of stream that the options call for. */
export function decoder<T, R extends Records = Flowable<T>>(
  assembled: Reading,
  format: Format<T>,
): (chunks: FlowableInput<Chunk>) => R {
  return (input) => {
    const chunks = toSource(assembled.operator, input);
    const records = defer(assembled.operator, () => {
      const reading = assembled.anew();
      return decode(chunks, reading, format(reading));
    });
    return asRecords(withoutRejects(records, assembled), assembled.options) as R;
  };
}
