// Compiled by bridge-types.test.ts, and never run.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ReadableStream as WebReadableStream } from 'node:stream/web';
import { createGzip } from 'node:zlib';
import { Flowable, Single, type Completable } from 'millrace';
import * as formats from 'millrace/formats';
import * as node from 'millrace/node';
import { Flowable as RSocketFlowable } from 'rsocket-flowable';
import * as rx from 'rxjs';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value's type is exactly `T`. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]): void;
};

declare const numbers: Flowable<number>;
declare const body: NonNullable<Response['body']>;

// @ts-expect-error The check itself can fail.
typeOf(numbers).is<Flowable<unknown>>();

typeOf(Flowable.from(new Set([1]))).is<Flowable<number>>();
typeOf(
  Flowable.from(
    (async function* () {
      yield 1 as number;
    })(),
  ),
).is<Flowable<number>>();

typeOf(Flowable.from(rx.interval(1))).is<Flowable<number>>();
typeOf(Flowable.from(new rx.Subject<string>(), { onDrop: (text) => typeOf(text).is<string>() })).is<Flowable<string>>();
typeOf(numbers.flatMap((n) => rx.of(`${n}`))).is<Flowable<string>>();
typeOf(Flowable.merge([rx.interval(1), new ReadableStream<string>()])).is<Flowable<number | string>>();
typeOf(rx.from(numbers)).is<rx.Observable<number>>();
typeOf(rx.from(numbers.count())).is<rx.Observable<number>>();
typeOf(rx.interval(1).pipe(rx.switchMap((n) => Single.just(`${n}`)))).is<rx.Observable<string>>();

typeOf(Flowable.from(RSocketFlowable.just<number>(1))).is<Flowable<number>>();
new RSocketFlowable<number>((subscriber) => numbers.subscribe(subscriber));

typeOf(Flowable.from(new ReadableStream<string>())).is<Flowable<string>>();
typeOf(Flowable.from(new WebReadableStream<Date>())).is<Flowable<Date>>();
typeOf(numbers.flatMap(() => body)).is<Flowable<Uint8Array<ArrayBuffer>>>();
typeOf(numbers.toReadableStream()).is<ReadableStream<number>>();
typeOf(numbers.compose(formats.throughWebStream(new TransformStream<number, Date>()))).is<Flowable<Date>>();
typeOf(formats.writeToWebStream(new WritableStream<number>(), numbers)).is<Completable>();
// @ts-expect-error The destination takes strings.
formats.writeToWebStream(new WritableStream<string>(), numbers);
// @ts-expect-error The transform takes strings.
numbers.compose(formats.throughWebStream(new TextEncoderStream()));
typeOf(numbers.toReadableStream().pipeThrough(formats.toTransformStream((items) => items.map((n) => n.toFixed())))).is<
  ReadableStream<string>
>();
numbers.toReadableStream().pipeTo(formats.toWritableStream((items) => items.forEach((n) => typeOf(n).is<number>())));
numbers.compose(formats.encodeJsonLines()).compose(formats.throughWebStream(() => new CompressionStream('gzip')));
formats
  .fetchBytes('/')
  .compose(formats.throughWebStream(() => new DecompressionStream('gzip')))
  .compose(formats.decodeLines());

typeOf(Flowable.from<Date>(new Readable())).is<Flowable<Date>>();
typeOf(numbers.to(node.toNodeReadable)).is<Readable>();
typeOf(Flowable.just('a').compose(node.throughNodeStream(createGzip))).is<Flowable<Buffer>>();
pipeline(
  new Readable(),
  node.toNodeTransform((chunks) => chunks.map((chunk) => chunk.readInt8())),
  node.toNodeWritable<number>((items) => items.forEach((n) => n.toFixed())),
);

typeOf(Flowable.from(body).compose(formats.decodeLines())).is<Flowable<string>>();
typeOf(formats.fetchBytes('/').compose(formats.decodeServerSentEvents())).is<Flowable<formats.ServerSentEvent>>();
new Response(numbers.map(String).compose(formats.encodeServerSentEvents()).toReadableStream());

node
  .readBytes('photo.jpg')
  .toList()
  .map((chunks) => new Blob(chunks));
numbers.compose(formats.encodeJsonLines()).toReadableStream().pipeThrough(new CompressionStream('gzip'));
numbers.compose(formats.encodeJsonLines()).mapAsync((chunk) => crypto.subtle.digest('SHA-256', chunk));
