export const just = (item) => [item];

export async function* from(array) {
  for (const item of array) yield item;
}

export async function* map(stream, fn) {
  for await (const item of stream) yield fn(item);
}

export async function* filter(stream, fn) {
  for await (const item of stream) if (fn(item)) yield item;
}

export const tap = (stream, fn) => map(stream, (item) => (fn(item), item));

export async function* scan(stream, fn, seed) {
  yield seed;
  for await (const item of stream) yield (seed = fn(seed, item));
}

export const skip = (stream, count) => filter(stream, () => count-- <= 0);
export const take = (stream, count) => takeWhile(stream, () => count-- > 0);

export async function* takeWhile(stream, fn) {
  for await (const item of stream) {
    if (!fn(item)) return;
    yield item;
  }
}

export async function* concatMap(stream, fn) {
  for await (const item of stream) yield* fn(item);
}

export const flatMap = concatMap;

export async function* zip(a, b, fn) {
  for await (const item of a) {
    const { done, value } = await b.next();
    if (done) return;
    yield fn(item, value);
  }
}

export async function* buffer(stream, size) {
  let batch = [];
  for await (const item of stream) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

export async function reduce(stream, fn, seed) {
  for await (const item of stream) seed = fn(seed, item);
  return seed;
}

export async function each(stream, fn) {
  for await (const item of stream) fn(item);
}
