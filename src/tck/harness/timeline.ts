import { show } from './values.js';

const KEPT_AT_EACH_END = 20;

interface TimelineEntry {
  readonly time: number;
  readonly depth: number;
  readonly call: string;
  /** Text, once the values have been let go of. */
  args: readonly unknown[] | string;
}

const showArguments = ({ args }: TimelineEntry): string =>
  typeof args === 'string' ? args : args.map(show).join(', ');

/** The calls between the kit and its subject, indented by nesting. A long one loses its middle. */
export class Timeline {
  length = 0;
  /** Virtual time, which is shown wherever it has moved. */
  time = 0;
  private readonly entries: TimelineEntry[] = [];

  add(depth: number, call: string, args: readonly unknown[]): void {
    this.length++;
    const entry = { time: this.time, depth, call, args };
    if (this.entries.push(entry) > 2 * KEPT_AT_EACH_END) this.entries.splice(KEPT_AT_EACH_END, 1);
  }

  release(): void {
    for (const entry of this.entries) entry.args = showArguments(entry);
  }

  toString(): string {
    if (this.length === 0) return '';
    const lines = this.entries.map((entry, at) => {
      const heading = entry.time === (this.entries[at - 1]?.time ?? 0) ? '' : `At ${entry.time} ms:\n`;
      return `${heading}${'  '.repeat(Math.min(entry.depth, 10) + 1)}${entry.call}(${showArguments(entry)})`;
    });
    const omitted = this.length - lines.length;
    if (omitted > 0) lines.splice(KEPT_AT_EACH_END, 0, `  … ${omitted} more`);
    return ['Timeline:', ...lines].join('\n');
  }
}
