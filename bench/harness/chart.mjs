const COLOURS = {
  loop: '#8a8f98',
  millrace: '#0b6e4f',
  RxJS: '#d1307a',
  most: '#e08e0b',
  Effect: '#5b4bd5',
  'Node streams': '#2a8fd0',
  generators: '#8c5a3c',
  'p-map': '#222222',
};
const [WIDTH, LEFT, RIGHT, TOP, ROW] = [920, 290, 30, 84, 26];
const POWERS = [-1, 0, 1, 2, 3, 4, 5];

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, anchor, content) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${escape(content)}</text>`;
const line = (x1, y1, x2, y2) => `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="#e3e5e8"/>`;

function dot(x, y, who) {
  const fill = who === 'loop' ? `fill="#fff" stroke="${COLOURS.loop}" stroke-width="2"` : `fill="${COLOURS[who]}"`;
  return `<circle cx="${x}" cy="${y}" r="${who === 'millrace' ? 7 : 4.5}" ${fill}/>`;
}

/** One row for each case, and in it one dot for each library, on a logarithmic scale of time. */
export function drawChart(rows) {
  const span = POWERS.at(-1) - POWERS[0];
  const xOf = (ns) => Math.round(LEFT + ((Math.log10(ns) - POWERS[0]) / span) * (WIDTH - LEFT - RIGHT));
  const bottom = TOP + rows.length * ROW;
  const legend = Object.keys(COLOURS).flatMap((who, at) => [
    dot(30 + at * 112, 44, who),
    text(42 + at * 112, 48, 'start', who),
  ]);
  const grid = POWERS.flatMap((power) => [
    line(xOf(10 ** power), TOP - 14, xOf(10 ** power), bottom - 10),
    text(xOf(10 ** power), bottom + 6, 'middle', (10 ** power).toLocaleString('en-US')),
  ]);
  const body = rows.flatMap(({ name, ns }, at) => {
    const y = TOP + at * ROW;
    const dots = Object.keys(COLOURS)
      .filter((who) => who in ns)
      .map((who) => dot(xOf(ns[who]), y, who));
    return [line(LEFT, y, WIDTH - RIGHT, y), text(LEFT - 12, y + 4, 'end', name), ...dots];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 20}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(22, 22, 'start', 'Nanoseconds an item, on a logarithmic scale: further left is faster'),
    ...legend,
    ...grid,
    ...body,
    '</svg>\n',
  ].join('\n');
}
