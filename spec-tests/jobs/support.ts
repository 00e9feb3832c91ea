import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { resumable } from 'millrace/node';
import { expect } from 'vitest';

export const textOf = (path) => String(path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));

/** Every file below a folder, hidden ones too, with its content. */
export function snapshot(folder, read = (path) => readFileSync(path, 'latin1')) {
  const names = readdirSync(folder, { recursive: true }).sort();
  return Object.fromEntries(
    names.map((name) => [name, statSync(join(folder, name)).isFile() ? read(join(folder, name)) : 'folder']),
  );
}

export const CRASH = new Error('crash');

/** Runs a job until the work on part `number` has ended, and fails it before the commit. */
export async function crashAfter(number, source, work, options) {
  async function doomed(part, context) {
    const result = await work(part, context);
    const state = result?.toPromise ? await result.toPromise() : result;
    if (context.number === number) throw CRASH;
    return state;
  }
  await expect(resumable(source, doomed, options).toPromise()).rejects.toBe(CRASH);
}

/** A work whose state is all items so far. */
export const collect = async (part, { state = [] }) => [...state, ...(await part.toList().toPromise())];

export const upTo = (count) => Array.from({ length: count }, (_, n) => n);

/** Whole numbers below a limit, the same in each run. */
export function seeded(seed: number) {
  return (below: number) => (seed = (seed * 48271) % 2147483647) % below;
}
