import { PERIOD } from './uses.mjs';

export const shifted = (items, ms) => items.map(({ value, time }) => ({ value, time: time + ms }));

export const delayed = (ms) => (items, end) => ({ items: shifted(items, ms), end: end + ms });

/** Each item takes a period, and `places` of them are served at a time. */
export const queued = (places) => (items) =>
  items.reduce(
    (done, { value, time }) => [...done, { value, time: Math.max(time, done.at(-places)?.time ?? 0) + PERIOD }],
    [],
  );

export function switched(items, end) {
  const numbered = items.map(({ value, time }, at) => ({ value: [value, at], time }));
  const finished = numbered.filter(({ time }, at) => !(items[at + 1]?.time < time + PERIOD));
  return { items: shifted(finished, PERIOD), end: Math.max(end, (items.at(-1)?.time ?? -Infinity) + PERIOD) };
}

export function exhausted(items) {
  let free = 0;
  return shifted(
    items.filter(({ time }) => time >= free && (free = time + PERIOD)),
    PERIOD,
  );
}

export const throttled = (emitLast) => (items, end) => {
  const output = [];
  let [opensAt, waiting] = [-Infinity];
  function emit({ value }, time) {
    output.push({ value, time });
    [opensAt, waiting] = [time + PERIOD];
  }
  for (const item of items) {
    if (waiting && opensAt <= item.time) emit(waiting, opensAt);
    if (opensAt <= item.time) emit(item, item.time);
    else waiting = item;
  }
  if (waiting && (emitLast || opensAt <= end)) emit(waiting, Math.min(opensAt, end));
  return { items: output, end };
};

export const timedOut = (fallback) => (items, end) => {
  const times = [0, ...items.map(({ time }) => time), end];
  const late = times.findIndex((time, at) => times[at + 1] - time >= PERIOD);
  if (late < 0) return { items, end };
  const time = times[late] + PERIOD;
  return {
    items: [...items.slice(0, late), ...(fallback ?? []).map((value) => ({ value, time }))],
    end: time,
    fails: !fallback,
  };
};
