import { duration, formatCount, percent, speed, titleOf } from './format.js';
import type { Status } from './tracker.js';

/** What a panel may take of a terminal, and the means to fill it. */
export interface Canvas {
  readonly columns: number;
  readonly rows: number;
  readonly colours: boolean;
  /** Cuts or pads text to so many columns, of which a character may take two. */
  fit(text: string, columns: number): string;
}

const [SHORTEST_BAR, LONGEST_BAR, MOST_STAGES] = [8, 28, 12];
const [CYAN, YELLOW] = [36, 33];

const paint = ({ colours }: Canvas, colour: number, text: string): string =>
  colours ? `\x1b[${colour}m${text}\x1b[39m` : text;

/** The bar and its figures, and under them a line for each stage. */
export function panel(status: Status, unit: string, canvas: Canvas): string[] {
  const lines = [headline(status, unit, canvas), ...stageLines(status, canvas)];
  return lines.map((line) => canvas.fit(line, canvas.columns).trimEnd());
}

/** In a narrow terminal the bar shrinks and goes, and then the figures go, from the last. */
function headline({ share, left, rate, elapsed }: Status, unit: string, canvas: Canvas): string {
  const facts = share === undefined ? [] : [percent(share).padStart(4)];
  if (share === 1) facts.push('read, finishing');
  else if (left !== undefined) facts.push(`${duration(left)} left`);
  facts.push(speed(rate, unit));
  if (share === undefined) facts.push(`${duration(elapsed)} so far`);
  while (facts.length > 1 && facts.join('  ').length > canvas.columns) facts.pop();
  const text = facts.join('  ');
  const length = Math.min(LONGEST_BAR, Math.floor(canvas.columns / 3), canvas.columns - text.length - 1);
  if (share === undefined || length < SHORTEST_BAR) return text;
  const filled = Math.floor(share * length);
  return `${paint(canvas, CYAN, '█'.repeat(filled))}${'░'.repeat(length - filled)} ${text}`;
}

/** If there are too many stages, those round the bottleneck are shown. */
function stageLines({ stages, count, bottleneck }: Status, canvas: Canvas): string[] {
  const rows = stages.map((stage) => ({ title: titleOf(stage), emitted: formatCount(stage.emitted) }));
  const slowest = bottleneck < 0 ? rows.push({ title: 'the consumer', emitted: '' }) - 1 : bottleneck;
  const room = Math.max(0, Math.min(MOST_STAGES, canvas.rows - 1));
  const from = Math.max(0, Math.min(slowest - Math.floor(room / 2), rows.length - room));
  const shown = rows.slice(from, from + room);
  const mark = canvas.columns < 50 ? ' ◀' : '  ◀ bottleneck';
  const digits = Math.max(7, formatCount(count).length);
  const longest = Math.max(20, ...shown.map(({ title }) => title.length));
  const width = Math.max(1, Math.min(longest, canvas.columns - digits - mark.length - 3));
  return shown.map(({ title, emitted }, at) => {
    const line = `  ${canvas.fit(title, width)} ${emitted.padStart(digits)}`;
    return from + at === slowest ? paint(canvas, YELLOW, line + mark) : line;
  });
}
