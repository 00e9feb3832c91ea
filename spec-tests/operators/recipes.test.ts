import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import * as millrace from 'millrace';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';

const PAGE = readFileSync(new URL('../../docs/recipes.md', import.meta.url), 'utf8');
const RECIPES = [...PAGE.matchAll(/^## (.*?)\n.*?```ts\n(.*?)```/gms)].map(([, title, code]) => [title, code]);
const AsyncFunction = (async () => {}).constructor;

it.each(RECIPES)('%s prints what it says', async (_, code) => {
  const printed = [];
  const body = transformSync(code, { loader: 'ts' }).code.replace(
    /^import (.*) from "millrace";/,
    'const $1 = millrace;',
  );
  await new AsyncFunction('millrace', 'console', body)(millrace, { log: (...parts) => printed.push(format(...parts)) });
  expect(printed).toEqual(code.match(/(?<=\/\/ → ).*/g));
});
