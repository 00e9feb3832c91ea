import { once } from 'node:events';
import { createServer } from 'node:http';
import { TimeoutError } from 'millrace';
import { HttpError, isTransient } from 'millrace/formats';
import { expect, it } from 'vitest';

it('takes a busy server, a timeout and a broken connection for transient, and no refusal or bug', async () => {
  const server = createServer((request) => request.socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const broken = await fetch(`http://127.0.0.1:${server.address().port}`).catch((error) => error);
  server.close();
  const answer = (status) => HttpError.from(new Response('', { status }));
  const transient = [broken, new TimeoutError(), await answer(429), await answer(503)];
  const lasting = [await answer(404), new TypeError('x is not a function'), new SyntaxError(), undefined];
  expect([...transient, ...lasting].filter(isTransient)).toEqual(transient);
});
