import { show } from './values.js';

const KEPT_AT_EACH_END = 20;

interface Entry {
  readonly depth: number;
  readonly call: string;
  readonly args: readonly unknown[];
}

/** The calls between the kit and its subject, indented by nesting. A long one loses its middle. */
export class Timeline {
  length = 0;
  private readonly entries: Entry[] = [];

  add(depth: number, call: string, args: readonly unknown[]): void {
    this.length++;
    if (this.entries.push({ depth, call, args }) > 2 * KEPT_AT_EACH_END) this.entries.splice(KEPT_AT_EACH_END, 1);
  }

  toString(): string {
    if (this.length === 0) return '';
    const lines = this.entries.map(
      ({ depth, call, args }) => `${'  '.repeat(Math.min(depth, 10) + 1)}${call}(${args.map(show).join(', ')})`,
    );
    const omitted = this.length - lines.length;
    if (omitted > 0) lines.splice(KEPT_AT_EACH_END, 0, `  … ${omitted} more`);
    return ['Timeline:', ...lines].join('\n');
  }
}
