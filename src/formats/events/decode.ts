import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { map } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { toSource } from '../../sources/input.js';
import { Flowable } from '../../streams/index.js';
import { isBytes } from '../chunk-decoder.js';
import { decoder, type Chunk, type Decoder } from '../decode.js';
import { ReadContext, TEXT_OPTIONS, type TextOptions } from '../reading.js';
import { LineParser } from '../text/line-splitter.js';
import { detached } from '../text/text.js';
import type { ServerSentEvent } from './encode.js';

export interface ServerSentEventOptions extends Pick<TextOptions, 'maxRecordLength'> {
  /** Takes each id to resume from, also one that no event follows. An empty id means that there is none. */
  onId?: (id: string) => void;
}

/** The first two bytes of gzip, read as UTF-8. */
const GZIP = '\x1f\uFFFD';

class EventParser extends LineParser<ServerSentEvent> {
  private block: EventSourceMessage | undefined = undefined;
  // These two outlast a block without data, and go with the next event.
  private id: string | undefined = undefined;
  private retry: number | undefined = undefined;
  private readonly parser = createParser({
    maxBufferSize: this.reading.limit,
    onRetry: (retry) => (this.retry = retry),
    onEvent: (block) => (this.block = block),
    // The standard has a reader pass over every other fault.
    onError: ({ type }) => {
      if (type === 'max-buffer-size-exceeded') throw this.reading.tooLong(this.lines.line);
    },
  });

  constructor(
    reading: ReadContext,
    private readonly onId: ServerSentEventOptions['onId'],
  ) {
    super(reading);
  }

  // The library gets one line at a time, so it finds one event at a time and never waits after a CR.
  next(): ServerSentEvent | undefined {
    for (let line; (line = this.lines.next()) !== undefined;) {
      if (this.lines.line === 1 && line.startsWith(GZIP)) {
        throw this.reading.fault(1, 'the bytes are gzip. Decompress them first.');
      }
      if (line !== '') this.parser.feed(`${line}\n`);
      else {
        const event = this.endBlock();
        if (event !== undefined) return event;
      }
    }
    return undefined;
  }

  private endBlock(): ServerSentEvent | undefined {
    // The library drops a block without data, id and all. So each gets an empty line of data, taken off again below.
    this.parser.feed('data:\n\n');
    const { data, event: type, id } = this.block!;
    this.block = undefined;
    if (id !== undefined) {
      this.id = detached(id);
      this.onId?.(this.id);
    }
    if (data === '') return undefined;
    const event: ServerSentEvent = { data: detached(data.slice(0, -1)) };
    if (type !== undefined) event.event = detached(type);
    if (this.id !== undefined) event.id = this.id;
    if (this.retry !== undefined) event.retry = this.retry;
    this.id = this.retry = undefined;
    return event;
  }
}

/** Decodes as the standard has it: always as UTF-8, with U+FFFD for what is not valid. */
function lenientUtf8(): (chunk: Chunk) => Chunk {
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  return (chunk) => {
    if (typeof chunk === 'string') return chunk && utf8.decode() + chunk;
    // Anything else is passed on, for the decoder to refuse.
    return isBytes(chunk) ? utf8.decode(chunk, { stream: true }) : chunk;
  };
}

/**
 * Turns chunks of a `text/event-stream` into events. Comments, and a last event that is unfinished, are left out.
 * @example Flowable.just('id: 1\ndata: a', 'b\n\n').compose(decodeServerSentEvents()); // → { data: 'ab', id: '1' }
 * @remarks Requests a chunk when the last is used up and an event is wanted, and holds that chunk.
 */
export function decodeServerSentEvents(options?: Pick<TextOptions, 'maxRecordLength'>): Decoder<ServerSentEvent>;
export function decodeServerSentEvents(options?: ServerSentEventOptions): Decoder<ServerSentEvent>;
export function decodeServerSentEvents(options?: ServerSentEventOptions): Decoder<ServerSentEvent> {
  const name = 'decodeServerSentEvents';
  const checks = { maxRecordLength: TEXT_OPTIONS.maxRecordLength, onId: check.callback };
  const { maxRecordLength, onId } = check.options(name, options, checks);
  const parse = decoder(new ReadContext(name, { maxRecordLength }), (reading) => new EventParser(reading, onId));
  return (chunks) => {
    const source = toSource(name, chunks);
    return parse(Flowable.defer(() => map(name, source, lenientUtf8())));
  };
}
