import type { Source } from '../kit/source.js';
import { filter } from '../operators/filtering/filter.js';
import { Rejected } from '../operators/rejecting/rejection.js';
import { checkRecords } from '../operators/rejecting/records.js';
import { peek } from '../operators/transforming/stages.js';
import { defer } from '../sources/defer.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { BiFlowable, Flowable } from '../streams/index.js';
import { diverted } from '../streams/rejects.js';
import { ChunkDecoder, type Chunk, type RecordPlace } from './chunk-decoder.js';
import type { FormatError } from './format-error.js';
import { parse } from './parse.js';
import type { Format, Parser } from './parser.js';
import type { Position, ReadContext, RecordOptions } from './reading.js';

export type { Chunk };

/** An operator for `compose` that turns chunks into records. */
export type Decoder<T> = (chunks: FlowableInput<Chunk>) => Flowable<T>;

/** A decoder that pairs each record with its position. */
export type PairDecoder<T> = (chunks: FlowableInput<Chunk>) => BiFlowable<T, Position>;

/** What a reader gives. Its overloads say which of the two, and of what. */
export type Records = Flowable<unknown> | BiFlowable<unknown, Position>;

export interface DecodedInput {
  /** Its records, validated and paired as the options say. With `rejects`, each bad one is there as a `Rejected`. */
  readonly items: Source<unknown>;
  readonly parser: Parser<unknown>;
  /** Just after the record that was read last. */
  place(): RecordPlace | undefined;
}

/** With `from`, the chunks start at that place's byte. */
export function decode(
  chunks: Source<Chunk>,
  reading: ReadContext,
  format: Format<unknown>,
  from?: RecordPlace,
): DecodedInput {
  const { operator: name, options } = reading;
  const parser = format(reading, from && { offset: 0, line: from.line, layout: from.layout });
  const input = new ChunkDecoder(reading, parser, from);
  const records = checkRecords(name, parse(name, chunks, parser, input), options, {
    position: (): Position => ({ file: reading.file, line: parser.line }),
    refuse: (record, reason, failure) => reading.refused(parser, record, reason, failure),
  });
  return { items: reportBad(name, records, options), parser, place: () => input.place() };
}

function reportBad(name: string, records: Source<unknown>, { onBadRecord }: RecordOptions): Source<unknown> {
  if (onBadRecord === undefined) return records;
  const told = peek(name, records, (record) => record instanceof Rejected && onBadRecord(record.error as FormatError));
  return filter(name, told, (record) => !(record instanceof Rejected));
}

/** Gives a reader's source the type that `positions` calls for. */
export function asRecords(source: Source<unknown>, { positions }: { positions?: boolean }): Records {
  return positions ? new BiFlowable(source as Source<[unknown, Position]>) : new Flowable(source);
}

/** `R` is the kind of stream that the options call for. */
export function decoder<T, R extends Records = Flowable<T>>(
  assembled: ReadContext,
  format: Format<T>,
): (chunks: FlowableInput<Chunk>) => R {
  const { operator: name, options } = assembled;
  return (input) => {
    const chunks = toSource(name, input);
    const records = defer(name, () => decode(chunks, assembled.forInput(), format).items);
    return asRecords(diverted(name, records, options.rejects), options) as R;
  };
}
