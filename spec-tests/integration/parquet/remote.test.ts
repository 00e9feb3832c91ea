import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { parquetMetadata } from 'hyparquet';
import { readParquet, sniffParquet } from 'millrace/parquet';
import { afterEach, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../../support/files.js';
import { numbered, written } from '../../parquet/support.js';

const folder = useFolder();
let server;
afterEach(() => server.close().closeAllConnections());

/** Serves 30 rows in three groups. `meddle` may answer a request itself, and says so. */
async function serve(meddle = (_request, _response, _count): unknown => false) {
  const bytes = readFileSync(await written(folder.path('a'), numbered(30), { rowGroupSize: 10 }));
  const ranges = [];
  server = createServer((request, response) => {
    const [start, last] = request.headers.range.match(/\d+/g).map(Number);
    response.setHeader('ETag', '"1"');
    if (meddle(request, response, ranges.push([start, last + 1 - start]))) return;
    response
      .writeHead(206, { 'Content-Range': `bytes ${start}-${last}/${bytes.length}` })
      .end(bytes.subarray(start, last + 1));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/a.parquet?key=secret`, ranges, bytes };
}

test('fetches only the columns asked for, of the row groups that are wanted', async () => {
  const { url, ranges, bytes } = await serve();
  expect(await all(readParquet(url, { columns: ['n'] }).take(20))).toEqual(numbered(20).map(({ n }) => ({ n })));
  const chunks = parquetMetadata(bytes).row_groups.map(({ columns }) => columns[0].meta_data);
  expect(ranges.slice(3)).toEqual(
    chunks.slice(0, 2).map((chunk) => [chunk.data_page_offset, chunk.total_compressed_size].map(Number)),
  );

  ranges.length = 0;
  expect(await all(readParquet(new URL(url)))).toEqual(numbered(30));
  expect(ranges).toHaveLength(3 + 3);
});

test('sends headers, and tells a refusal without the query', async () => {
  const { url } = await serve(
    (request, response) => request.headers.authorization !== 'me' && response.writeHead(403).end(),
  );
  const error = await all(readParquet(url)).catch((error) => error);
  expect(error).toMatchObject({
    name: 'HttpError',
    status: 403,
    message: expect.stringMatching(/a.parquet answered 403/),
  });
  expect(await sniffParquet(url, { headers: { Authorization: 'me' } }).toPromise()).toMatchObject({ rows: 30 });
});

test.each([
  ['ignores ranges', (_, response) => response.end('all of it'), /does not answer range requests. Download/],
  ['has an empty file', (_, response) => response.writeHead(416).end(), /cut short/],
  ['gets a new file', (_, response, count) => void (count > 4 && response.setHeader('ETag', '"2"')), /has changed/],
  ['hangs up', (request, _, count) => count > 4 && request.socket.destroy(), /cannot read http:\S+a.parquet: /],
])('fails plainly if the server %s', async (_, meddle, message) => {
  await expect(all(readParquet((await serve(meddle)).url))).rejects.toThrow(message);
});

test('cancelling aborts the request under way', async () => {
  let stalled;
  const { url } = await serve((_, response, count) => count > 3 && (stalled = response));
  const controller = new AbortController();
  const reading = readParquet(url).forEach(() => {}, { signal: controller.signal });
  await eventually(() => expect(stalled).toBeDefined());
  const closed = once(stalled, 'close');
  controller.abort();
  await expect(reading).rejects.toThrow(/abort/i);
  await closed;
});
