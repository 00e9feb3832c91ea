// Real servers and clients, on loopback.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Flowable } from 'millrace';
import {
  decodeCsv,
  decodeJsonLines,
  decodeLines,
  decodeServerSentEvents,
  encodeCsv,
  encodeJsonLines,
  fetchBytes,
} from 'millrace/formats';
import { writeResponse, writeServerSentEvents, writeToNodeStream } from 'millrace/node';
import { TestScheduler } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { boom, failingAfter, lostErrors, patiently, readSlowly, upTo, watched } from '../../support/bridges.js';
import { serve } from '../../support/http.js';

lostErrors();

const KILOBYTE = 'x'.repeat(1023);
/** More than the socket buffers of both ends hold: Linux lets them grow to 4 and to 6 or 32 MB. */
const BUFFERED_KILOBYTES = 48 * 1024;

/** Waits until the source has stopped, and gives its count. One that runs past the buffers fails the test. */
async function standstill(source) {
  for (let count = -1; count !== source.count || count === 0; await sleep(100)) {
    count = source.count;
    expect(count).toBeLessThan(BUFFERED_KILOBYTES);
  }
  return source.count;
}

const viaHttp = (url) => Flowable.fromCallable(() => once(http.get(url), 'response')).concatMap(([body]) => body);

const viaHttp2 = (url) =>
  Flowable.using(
    () => http2.connect(url).on('error', () => {}),
    (session) => session.request(),
    (session) => session.destroy(),
  );

describe.each([
  ['fetch', fetchBytes, http],
  ['node:http', viaHttp, http],
  ['node:http2', viaHttp2, http2],
])('a Flowable as a response, read with %s', (_, get, protocol) => {
  it.each([
    [
      'lines',
      (response, lines) =>
        writeResponse(
          response,
          lines.map((line) => `${line}\n`),
        ),
      decodeLines(),
    ],
    ['events', writeServerSentEvents, decodeServerSentEvents()],
  ])(
    'stops %s while the client does not read, goes on when it does, and cancels when it leaves',
    async (_, write, decode) => {
      const source = watched(Flowable.range(0).map(() => KILOBYTE));
      const { url, ended } = await serve((response) => write(response, source.items).toPromise(), protocol);
      const client = get(url)
        .compose(decode)
        .map(() => 1)
        .test(1);
      const stoppedAt = await standstill(source);
      client.requestMore(stoppedAt + 1000);
      await expect.poll(() => source.count, patiently).toBeGreaterThan(stoppedAt);
      expect(source.cancelled).toBe(false);
      client.assertNoErrors().cancel();
      await ended('complete');
      expect(source.cancelled).toBe(true);
    },
  );

  it('sends a whole body', async () => {
    const rows = upTo(5000).map((n) => ({ n: `${n}`, text: `é, "${n}"` }));
    const { url, ended } = await serve((response) => writeResponse(response, encodeCsv()(rows)).toPromise(), protocol);
    expect(await get(url).compose(decodeCsv()).toList().toPromise()).toEqual(rows);
    await ended('complete');
  });

  it('cuts the body off at an error, so that the client does not take it for whole', async () => {
    const body = failingAfter(100).compose(encodeJsonLines());
    const { url, ended } = await serve((response) => writeResponse(response, body).toPromise(), protocol);
    const { items, error } = await readSlowly(get(url).compose(decodeJsonLines()));
    // fetch throws away what it has buffered when the connection breaks.
    expect([items, error]).toEqual([upTo(get === fetchBytes ? items.length : 100), expect.any(Error)]);
    await ended(boom);
  });

  it('cuts the body off at a cancel', async () => {
    const interrupt = new AbortController();
    const body = Flowable.just('one\n').concatWith(Flowable.never());
    const handle = (response) => writeResponse(response, body).toPromise({ signal: interrupt.signal });
    const lines = get((await serve(handle, protocol)).url).compose(decodeLines());
    const result = await readSlowly(lines.doOnNext(() => interrupt.abort()));
    expect(result).toEqual({ items: ['one'], error: expect.any(Error) });
  });
});

describe('writeResponse', () => {
  it('leaves the response to its caller after an error before the first chunk', async () => {
    const handle = (response) =>
      writeResponse(response, Flowable.error(boom))
        .toPromise()
        .catch(() => response.writeHead(503).end('later'));
    const response = await fetch((await serve(handle)).url);
    expect([response.status, await response.text()]).toEqual([503, 'later']);
  });

  it('does not start the source for HEAD, or for a client that has left', async () => {
    const source = watched(Flowable.range(0).map(String));
    const { url, ended } = await serve(async (response, request) => {
      if (request.method === 'GET') await once((client.destroy(), response), 'close');
      await writeResponse(response, source.items).toPromise();
    });
    const client = http.get(url).on('error', () => {});
    expect((await fetch(url, { method: 'HEAD' })).status).toBe(200);
    await ended('complete', 'complete');
    expect(source.count).toBe(0);
  });

  it.each([204, 304])('does not start the source for status %i, which has no body', async (statusCode) => {
    const source = watched(Flowable.range(0).map(String));
    const { url, ended } = await serve((response) =>
      writeResponse(Object.assign(response, { statusCode }), source.items).toPromise(),
    );
    expect((await fetch(url)).status).toBe(statusCode);
    await ended('complete');
    expect(source.count).toBe(0);
  });

  it('tells of a source that was cut short, as it does not of a client that was', async () => {
    const cut = Object.assign(new Error('cut'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
    const body = Flowable.just('a').concatWith(Flowable.error(cut));
    const { url, ended } = await serve((response) => writeResponse(response, body).toPromise());
    await readSlowly(fetchBytes(url));
    await ended(cut);
  });
});

describe('a body that is not chunked', () => {
  it.each(['error', 'cancel'])('is cut off by a reset at an %s', async (how) => {
    const [interrupt, fault] = [new AbortController(), {}];
    fault.promise = new Promise((_, reject) => (fault.reject = reject));
    const body = Flowable.just('one\n').concatWith(fault.promise);
    const { url, ended } = await serve((response) =>
      writeResponse(response, body).toPromise({ signal: interrupt.signal }),
    );
    const client = net.connect(new URL(url).port, '127.0.0.1');
    client.write('GET / HTTP/1.0\r\n\r\n');
    client.once('data', () => (how === 'error' ? fault.reject(boom) : interrupt.abort(boom)));
    await expect(once(client, 'end')).rejects.toMatchObject({ code: 'ECONNRESET' });
    await ended(boom);
  });

  it.each([
    [3, 'an error'],
    [4, 'whole'],
    [5, 'an error'],
  ])('of four bytes, with a Content-Length of %i, is %s on both sides', async (length, verdict) => {
    const { url, ended } = await serve((response) =>
      writeResponse(response.writeHead(200, { 'Content-Length': length }), ['é', 'é']).toPromise(),
    );
    const { error } = await readSlowly(fetchBytes(url));
    expect(error ? 'an error' : 'whole').toBe(verdict);
    await ended(error ? expect.objectContaining({ code: 'ERR_HTTP_CONTENT_LENGTH_MISMATCH' }) : 'complete');
  });
});

describe('an HTTP/2 stream that its peer breaks off', () => {
  it('fails as a response', async () => {
    let answer;
    const { url } = await serve((response) => (answer = response).write('half'), http2);
    const { error } = await readSlowly(viaHttp2(url).doOnNext(() => answer.stream.session.destroy()));
    expect(error).toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
  });

  it('fails as a request', async () => {
    const leave = () => session.destroy();
    const { url, ended } = await serve((_, request) => Flowable.from(request).forEach(leave), http2);
    const session = http2.connect(url);
    session.request({ ':method': 'POST' }).write('half');
    await ended(expect.objectContaining({ code: 'ERR_STREAM_PREMATURE_CLOSE' }));
  });
});

describe('writeServerSentEvents', () => {
  it('sends its headers before any event, and comments while it is quiet', async () => {
    const scheduler = new TestScheduler();
    const events = Flowable.timer(40_000, { scheduler }).map(() => 'late');
    const { url, ended } = await serve((response) =>
      writeServerSentEvents(response, events, { scheduler }).toPromise(),
    );
    const response = await fetch(url);
    expect(response.headers.get('content-type')).toBe('text/event-stream');
    scheduler.advanceTimeBy(90_000);
    expect(await response.text()).toBe(':\n\n:\n\ndata: late\n\n');
    await ended('complete');
  });

  it('lets a client go on from its last event after a failure', async () => {
    const { url } = await serve((response, request) => {
      const next = Number(request.headers['last-event-id']) + 1;
      const events = failingAfter(3).map((n) => ({ id: `${next + n}`, data: `${next + n}` }));
      return writeServerSentEvents(response, events, { heartbeat: false }).toPromise();
    });
    let lastId = '-1';
    const numbers = Flowable.defer(() => fetchBytes(url, { headers: { 'Last-Event-ID': lastId } }))
      .compose(decodeServerSentEvents())
      .doOnNext(({ id }) => (lastId = id))
      .retry()
      .map(({ data }) => Number(data));
    expect(await numbers.take(8).toList().toPromise()).toEqual(upTo(8));
  });
});

describe('a request body', () => {
  it('slows the client down, and fails if that leaves', async () => {
    const source = watched(Flowable.range(0).map(() => `${KILOBYTE}\n`));
    let lines;
    const { url } = await serve(
      (_, request) =>
        (lines = decodeLines()(request)
          .map(() => 1)
          .test(1)),
    );
    const upload = writeToNodeStream(http.request(url, { method: 'POST' }), source.items).test();
    await expect.poll(() => lines?.values, patiently).toEqual([1]);
    await standstill(source);
    upload.assertNoErrors().cancel();
    await expect.poll(() => lines.requestMore(Infinity).assertError(/aborted/), patiently).toBeDefined();
  });

  it('fails if Node has thrown it away, because the response ended first', async () => {
    const { url, ended } = await serve(async (response, request) => {
      const body = Flowable.from(request);
      await once(response.end(), 'close');
      await body.count().toPromise();
    });
    await fetch(url, { method: 'POST', body: 'late' });
    await ended(expect.objectContaining({ message: expect.stringMatching(/items would be missing/) }));
  });

  it('can be refused halfway, with an answer', async () => {
    const { url } = await serve((response, request) =>
      decodeJsonLines()(request)
        .count()
        .toPromise()
        .catch((error) => response.writeHead(400).end(`line ${error.line}`)),
    );
    const body = Flowable.just('1\n', 'oops\n', '3\n'.repeat(500_000)).map((text) => Buffer.from(text));
    const response = await fetch(url, { method: 'POST', body: body.toReadableStream(), duplex: 'half' });
    expect([response.status, await response.text()]).toEqual([400, 'line 2']);
  });
});

it.each([
  [() => fetchBytes(new Response()), /^fetchBytes: the resource must be a URL/],
  [() => writeResponse(process.stdout, []), /^writeResponse: the response must be a ServerResponse/],
  [() => writeResponse({ writeHead() {} }, 'text'), /^writeResponse: expected a stream/],
  [() => writeServerSentEvents({ writeHead() {} }, [], { heartbeat: 0 }), /heartbeat must be a number/],
])('refuses a bad argument at once: %s', (assemble, message) => {
  expect(assemble).toThrow(message);
});
