/** The operators that are mutated, each as its file under src/operators and its function there. */
export const TARGETS = {
  distinctUntilChanged: 'filtering/filter#distinctUntilChanged',
  takeUntil: 'filtering/take#takeUntilItem',
  skipLast: 'filtering/skip#skipLast',
  average: 'folding/statistics#average',
  buffer: 'batching/buffer#buffer',
  concatMap: 'flattening/concat-map#concatMap',
  switchMap: 'flattening/switch-map#switchMap',
  zip: 'combining/zip#zip',
  retry: 'recovering/resubscribe#retry',
  delay: 'timing/delay#delay',
  throttleLatest: 'timing/throttle#throttleLatest',
  timeout: 'timing/timeout#timeout',
};
