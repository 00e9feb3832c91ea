// Real servers, on loopback.
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { Flowable } from 'millrace';
import { decodeJsonLines, decodeLines, fetchBytes, HttpError } from 'millrace/formats';
import { writeResponse } from 'millrace/node';
import { describe, expect, it } from 'vitest';
import { boom, lostErrors, readSlowly } from '../support/bridges.js';
import { serve } from '../support/http.js';

lostErrors();

const echo = async (response, request) => {
  const { method, headers } = request;
  response.end(JSON.stringify({ method, key: headers['x-key'], referrer: headers.referer, body: await text(request) }));
};
const answers = (bytes) => bytes.compose(decodeJsonLines()).repeat(2).toList().toPromise();

describe('fetchBytes', () => {
  it('fails with the status and the start of the body, and asks again on retry', async () => {
    const { url, ended } = await serve((response) => {
      response.writeHead(429, { 'Retry-After': '3' });
      return writeResponse(response, Flowable.just('x'.repeat(1023)).repeat()).toPromise();
    });
    const { error } = await readSlowly(fetchBytes(`${url}orders?key=secret`).retry(1));
    expect(error).toBeInstanceOf(HttpError);
    expect(error.message).toBe(`fetchBytes: ${url}orders answered 429 Too Many Requests.`);
    expect([error.status, error.headers.get('retry-after'), error.body]).toEqual([429, '3', 'x'.repeat(16_384)]);
    await ended('complete', 'complete');
  });

  it('sends a Request for each subscriber, and takes an answer without a body', async () => {
    const { url } = await serve((response, request) =>
      request.method === 'POST' ? writeResponse(response, request).toPromise() : response.writeHead(204).end(),
    );
    const echo = fetchBytes(new Request(url, { method: 'POST', body: 'hi' })).compose(decodeLines());
    expect(await echo.repeat(2).toList().toPromise()).toEqual(['hi', 'hi']);
    expect(await fetchBytes(new URL(url)).count().toPromise()).toBe(0);
  });

  it.each(['cancel', 'abort'])('hangs up on %s, before the headers have come', async (how) => {
    const interrupt = new AbortController();
    const { url, ended } = await serve((response) => {
      if (how === 'cancel') client.cancel();
      else interrupt.abort(boom);
      return once(response, 'close');
    });
    const client = fetchBytes(url, { signal: interrupt.signal }).test();
    await ended('complete');
    if (how === 'abort') client.assertFailure(boom);
  });

  it('sends nothing with a signal that has been aborted', async () => {
    const { url, ended } = await serve((response) => response.end());
    fetchBytes(url, { signal: AbortSignal.abort(boom) })
      .test()
      .assertFailure(boom);
    await fetchBytes(url).count().toPromise();
    await ended('complete');
  });

  describe.each([
    ['a Request', (url, init) => fetchBytes(new Request(url, init))],
    ['a URL and a Request', (url, init) => fetchBytes(url, new Request(`${url}other`, init))],
    ['two Requests', (url, init) => fetchBytes(new Request(url), new Request(url, init))],
    ['a URL and inherited options', (url, init) => fetchBytes(url, Object.create(init))],
  ])('given %s', (_, get) => {
    it.each([undefined, 'é'])('sends the method, the headers and the body %j, for each subscriber', async (body) => {
      const { url } = await serve(echo);
      const init = { method: 'DELETE', headers: { 'X-Key': 'k' }, referrer: `${url}page`, body };
      const expected = { method: 'DELETE', key: 'k', referrer: `${url}page`, body: body ?? '' };
      expect(await answers(get(url, init))).toEqual([expected, expected]);
    });

    it('obeys the signal', async () => {
      const interrupt = new AbortController();
      const { url } = await serve((response) => response.write('a'));
      const chunks = get(url, { signal: interrupt.signal }).doOnNext(() => interrupt.abort(boom));
      expect((await readSlowly(chunks)).error).toBe(boom);
    });
  });

  it('refuses to send a spent generator as an empty body, and names the cure', async () => {
    const { url } = await serve(echo);
    const body = async function* () {
      yield 'a';
    };
    const post = () => fetchBytes(url, { method: 'POST', body: body(), duplex: 'half' });
    await expect(answers(post())).rejects.toThrow(/only once. Make it in defer/);
    expect(await answers(Flowable.defer(post))).toMatchObject([{ body: 'a' }, { body: 'a' }]);
  });
});

describe('HttpError', () => {
  const refusal = (headers, body = null) => new Response(body, { status: 429, headers });

  it.each([
    ['120', 120_000],
    ['0', 0],
    ['9'.repeat(400), Number.MAX_SAFE_INTEGER],
    ['Tue, 03 Mar 2026 10:00:07 GMT', 7000],
    ['Tuesday, 03-Mar-26 10:00:07 GMT', 7000],
    ['Tue Mar  3 10:00:07 2026', 7000],
    ['Mon, 02 Mar 2026 10:00:07 GMT', 0],
    ...['', '-5', '1.5', '1e3', '3, 4', 'soon', '2026-03-04', 'Tue, 31 Feb 2026 10:00:07 GMT'].map((bad) => [bad]),
  ])('reads Retry-After, case %#', (header, expected = undefined) => {
    const headers = { 'Retry-After': header, Date: 'Tue, 03 Mar 2026 10:00:00 GMT' };
    expect(new HttpError(refusal(headers), '').retryAfter).toBe(expected);
  });

  it('counts to a date by its own clock if the server tells no time', () => {
    const [then, before] = [new Date('2100-01-01'), Date.now()];
    const { retryAfter } = new HttpError(refusal({ 'Retry-After': then.toUTCString() }), '');
    expect(then - retryAfter).toBeGreaterThanOrEqual(before);
    expect(then - retryAfter).toBeLessThanOrEqual(Date.now());
  });

  it('is made from a Response, read or not', async () => {
    const response = refusal({}, 'Slow down.');
    const expected = { message: 'fetch: the server answered 429.', status: 429, retryAfter: undefined };
    expect(await HttpError.from(response)).toMatchObject({ ...expected, body: 'Slow down.' });
    expect(await HttpError.from(response)).toMatchObject({ ...expected, body: '' });
    expect(() => HttpError.from(Promise.resolve(response))).toThrow(/must be a Response, as await fetch/);
  });

  it('does not wait for ever for a body that stalls', async () => {
    const { url, ended } = await serve((response) => (response.writeHead(503).write('Busy'), once(response, 'close')));
    expect(await HttpError.from(await fetch(url))).toMatchObject({ status: 503, body: 'Busy' });
    await ended('complete');
  });
});
