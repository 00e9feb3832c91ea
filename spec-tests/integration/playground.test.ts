import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest';

const SERVE = fileURLToPath(new URL('../../docs/examples/playground/serve.mjs', import.meta.url));
const PATIENCE = { timeout: 60_000 };
let server, url, browser, page, pageErrors, policy;

beforeAll(async () => {
  server = spawn(process.execPath, [SERVE, '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  [url] = String(await once(server.stdout, 'data')).match(/http:\/\/127\.0\.0\.1:\d+\//);
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync('command -v chromium', { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

beforeEach(async () => {
  page = await browser.newPage();
  pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(error.message));
  policy = (await page.goto(url)).headers()['content-security-policy'];
});

afterEach(async () => {
  await page.close();
  expect(pageErrors).toEqual([]);
});

/** The counters and the queue, all from one frame. */
const state = () =>
  page.evaluate(() => ({
    ...Object.fromEntries([...document.querySelectorAll('dd')].map(({ id, textContent }) => [id, Number(textContent)])),
    items: [...document.querySelectorAll('#queue-items li:not(:empty)')].map((item) => Number(item.textContent)),
    status: document.getElementById('status').textContent,
  }));

async function until(test) {
  let seen;
  await expect.poll(async () => test((seen = await state())), PATIENCE).toBe(true);
  return seen;
}

/** Starts anew with a queue of 4 and a consumer that requests 3 only when told to. */
async function startByHand(overflow) {
  await page.uncheck('#automatic');
  await page.fill('#batch', '3');
  await page.selectOption('#overflow', overflow);
  await page.fill('#capacity', '4');
  return until(({ status, dropped }) => status.includes(`'${overflow}', capacity: 4`) && dropped > 0);
}

it('gives the right result from a hot fused pipeline, though its compilation is forbidden', async () => {
  expect(policy).toContain("default-src 'self'");
  expect(policy).not.toContain('unsafe');
  await page.evaluate(() =>
    document.addEventListener('securitypolicyviolation', ({ blockedURI }) => (document.title = blockedURI)),
  );
  await page.click('#sum');
  await expect.poll(() => page.textContent('#total'), PATIENCE).toBe('250,000,000,000');
  await expect.poll(() => page.title(), PATIENCE).toBe('eval');
});

it('accounts for every item', async () => {
  const seen = await until(({ dropped, done }) => dropped > 0 && done > 0);
  expect(seen.queued + seen.dropped + seen['in-hand'] + seen.done).toBe(seen.produced);
  expect(seen.queued).toBeLessThanOrEqual(24);
});

it("keeps the newest items under 'latest'", async () => {
  const { items, produced } = await startByHand('latest');
  expect(items).toEqual([3, 2, 1, 0].map((age) => produced - age));
});

it("keeps the oldest items under 'drop', and hands over as many as are requested", async () => {
  expect((await startByHand('drop')).items).toEqual([1, 2, 3, 4]);
  await page.fill('#producer-rate', '0');
  await page.getByRole('button', { name: 'request(3)' }).click();
  expect(await until(({ done }) => done === 3)).toMatchObject({ items: [4], demand: 0 });
  await page.click('#request');
  expect(await until(({ done }) => done === 4)).toMatchObject({ items: [], demand: 2 });
});

it("fails behind the queued items under 'buffer', and can be restarted", async () => {
  await startByHand('buffer');
  await page.click('#request');
  await page.click('#request');
  await until(({ status, done }) => status.startsWith('MissingBackpressureError') && done === 4);
  await page.click('#restart');
  await until(({ status, done }) => status.startsWith('producer') && done === 0);
});

it('looks up only what is typed before a pause, and cancels a lookup that is overtaken', async () => {
  // Typed by the page itself, so that a busy machine cannot stretch the gaps.
  await page.evaluate(() => {
    const query = document.getElementById('query');
    const type = (value) => Object.assign(query, { value }).dispatchEvent(new Event('input'));
    const overtake = () => type('switchMap');
    new MutationObserver(overtake).observe(document.getElementById('lookups'), { childList: true });
    ['<', '<b', '<b>x'].forEach(type);
  });
  const results = () => page.locator('#results li').allTextContents();
  await expect.poll(results, PATIENCE).toEqual(['switchMap', 'switchMapCompletable']);
  const lookups = await page.$$eval('#lookups li', (rows) => rows.map((row) => [row.textContent, row.dataset.state]));
  expect(lookups).toEqual([
    ['“switchMap”', 'answered'],
    ['“<b>x”', 'cancelled'],
  ]);
});

it('serves nothing but the page', async () => {
  expect((await fetch(`${url}serve.mjs`)).status).toBe(404);
});
