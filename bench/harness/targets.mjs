// A suite is a file in bench/suites/ that exports `title`, and `cases`, `checks` or both.
//
// A case times contenders that must give equal results:
//   { name, items, contenders: { [name]: setUp }, targets, flags?: { [name]: nodeFlags }, prepare? }
// `prepare(folder)` runs once, and may write data to that temporary folder. `setUp(folder)` runs in the contender's
// own process and returns the function to time, which may be async. The first word of a contender's name picks its
// warm-up from bench/libraries/, if there is one. `items` is what the time is divided by.
//
// A check measures something else, such as memory: { name, run(folder) }, where `run` resolves with { text, met }.

const OURS = 'millrace';
const named = (subject) => (subject === OURS ? '' : `${subject}: `);

/** Ours takes at most 1/`times` of the peer's time. */
export function faster(times, peer, subject = OURS) {
  return (ns) => {
    const ratio = ns[peer] / ns[subject];
    return { ratio, met: ratio >= times, text: `${named(subject)}${ratio.toFixed(2)}× ${peer} (target ${times}×)` };
  };
}

/** Ours takes at most `times` the peer's time. */
export function within(times, peer, subject = OURS) {
  return (ns) => {
    const ratio = ns[subject] / ns[peer];
    return {
      ratio,
      met: ratio <= times,
      text: `${named(subject)}${ratio.toFixed(2)}× the time of ${peer} (target ${times}× or less)`,
    };
  };
}

/** Ours is faster than every other library. */
export function aheadOfAll(ns) {
  const peers = Object.keys(ns).filter((name) => !name.startsWith(OURS) && name !== 'loop');
  const best = peers.reduce((a, b) => (ns[a] <= ns[b] ? a : b), peers[0]);
  const ratio = ns[best] / ns[OURS];
  return { ratio, met: ratio > 1, text: `${ratio.toFixed(2)}× the best peer, ${best}` };
}
