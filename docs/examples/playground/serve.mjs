// Serves the playground on this machine only. Usage: npm run playground [-- PORT]; port 0 takes any free one.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const HOST = '127.0.0.1';
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

async function bundle() {
  const { outputFiles } = await build({ entryPoints: [beside('main.js')], bundle: true, format: 'esm', write: false });
  return outputFiles[0].text;
}

// Read for each request, so that a reload shows an edit.
const ROUTES = new Map([
  ['/', ['text/html', () => readFile(beside('index.html'))]],
  ['/style.css', ['text/css', () => readFile(beside('style.css'))]],
  ['/main.js', ['text/javascript', bundle]],
]);

const server = createServer(async (request, response) => {
  const send = (status, type, body) =>
    response
      .writeHead(status, {
        'content-type': `${type}; charset=utf-8`,
        'content-security-policy': "default-src 'self'; img-src data:",
      })
      .end(body);
  const [type, load] = ROUTES.get(request.url.split('?')[0]) ?? [];
  if (load === undefined) return send(404, 'text/plain', 'Not found');
  try {
    send(200, type, await load());
  } catch (error) {
    send(500, 'text/plain', error.message);
  }
});

function fail(reason) {
  console.error(`playground: ${reason}. Name a free port, as in: npm run playground -- 8081`);
  process.exit(1);
}

const [port = '8080'] = process.argv.slice(2);
if (!/^\d+$/.test(port) || port > 65535) fail(`"${port}" is not a port`);
server.on('error', (error) => fail(error.message));
server.listen(Number(port), HOST, () => console.log(`The playground is at http://${HOST}:${server.address().port}/`));
