/** A hot source emits whether or not it has been subscribed to, so a late subscriber misses items. */
export type Temperature = 'cold' | 'unknown' | 'hot';

/** What a source tells of its temperature: that, or the sources from which its own follows. */
export interface Tempered {
  readonly temperature: Temperature | readonly Tempered[];
}

/** Stands for a source that a callback has yet to make. */
export const UNKNOWN_SOURCE: Tempered = { temperature: 'unknown' };

/** The temperature of the hottest source that `source` is known to read. */
export function temperatureOf(source: Tempered): Temperature {
  const own = source.temperature;
  if (typeof own === 'string') return own;
  let hottest: Temperature = 'cold';
  const sources = new Set(own);
  for (const { temperature } of sources) {
    if (temperature === 'hot') return 'hot';
    if (temperature === 'unknown') hottest = 'unknown';
    else if (temperature !== 'cold') for (const above of temperature) sources.add(above);
  }
  return hottest;
}
