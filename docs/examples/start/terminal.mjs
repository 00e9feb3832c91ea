export const whole = (number) => Math.round(number).toLocaleString('en-US');

/** Text from a file, with nothing left in it that a terminal would obey. */
export const printable = (text) => text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '·');

/** The last reading of a `meter`, in words. */
export function summaryOf({ count, rate, elapsed }, unit) {
  const speed = `${whole(count)} ${unit} in ${(elapsed / 1000).toFixed(1)} s: ${whole(rate)} ${unit} a second`;
  return `${speed}. Peak memory: ${whole(process.resourceUsage().maxRSS / 1024)} MB.`;
}

/** Prints rows of strings under a header. The columns in `textColumns` stand to the left, the others to the right. */
export function printTable(header, rows, textColumns = [0]) {
  const shorten = (cell) => (cell.length > 26 ? `${cell.slice(0, 25).toWellFormed()}…` : cell);
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(shorten(cell))));
  const widths = header.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at].length), 0));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const pad = (cell, at) => (textColumns.includes(at) ? cell.padEnd(widths[at]) : cell.padStart(widths[at]));
  console.log(`\n${cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n')}\n`);
}
