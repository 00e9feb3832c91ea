const numbers = Array.from({ length: 10_000 }, (_, n) => n);
const few = numbers.slice(0, 100);
const add = (a, b) => a + b;

/** Twelve pipelines with callbacks and item types of their own, as the rest of an application would have. */
const PIPELINES = [
  ($) =>
    $.reduce(
      $.map(
        $.filter($.from(numbers), (n) => n % 3 > 0),
        (n) => n / 2,
      ),
      (a, n) => a + n,
      0,
    ),
  ($) =>
    $.reduce(
      $.map(
        $.filter($.from(numbers), (n) => n > 5),
        (n) => `#${n}`,
      ),
      (a, text) => a + text.length,
      0,
    ),
  ($) =>
    $.reduce(
      $.filter(
        $.map($.from(numbers), (n) => ({ n })),
        (row) => row.n & 1,
      ),
      (a, row) => a ^ row.n,
      0,
    ),
  ($) =>
    $.reduce(
      $.skip(
        $.scan($.from(numbers), (a, n) => (a + n) % 97, 0),
        5,
      ),
      (a, n) => Math.max(a, n),
      0,
    ),
  ($) =>
    $.reduce(
      $.take(
        $.map($.from(numbers), (n) => [n, n]),
        9000,
      ),
      (a, pair) => a + pair[1],
      0,
    ),
  ($) =>
    $.reduce(
      $.takeWhile(
        $.tap($.from(numbers), (n) => n.toFixed),
        (n) => n < 9500,
      ),
      (a) => a + 1,
      0,
    ),
  ($) =>
    $.reduce(
      $.flatMap($.from(few), (n) => $.map($.from(few), (m) => n * m)),
      (a, n) => a - n,
      0,
    ),
  ($) =>
    $.reduce(
      $.concatMap($.from(few), (n) => $.filter($.from(few), (m) => m !== n)),
      (a, n) => a | n,
      0,
    ),
  ($) => $.reduce($.merge($.map($.from(numbers), String), $.from(numbers)), (a, any) => a + (any ? 1 : 0), 0),
  ($) =>
    $.reduce(
      $.zip(
        $.from(numbers),
        $.map($.from(numbers), (n) => -n),
        (a, b) => a < b,
      ),
      add,
      0,
    ),
  ($) =>
    $.reduce(
      $.map($.buffer($.from(numbers), 7), (batch) => batch.length),
      (a, n) => a + n * n,
      0,
    ),
  ($) => $.each($.distinctUntilChanged($.map($.from(numbers), (n) => n >> 2)), (n) => n + 1),
];

/**
 * Runs the twelve, so that the library's shared call sites have seen many callbacks before it is timed.
 * Where it lacks an operator, the stream passes unchanged.
 */
export async function warmUp(library) {
  const $ = new Proxy({}, { get: (_, name) => library[name] ?? ((stream) => stream) });
  for (let round = 0; round < 3; round++) for (const pipeline of PIPELINES) await pipeline($);
}
