import type { Canvas } from './panel.js';

/** Where progress is shown, such as `process.stderr`. */
export interface ProgressOutput {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
  readonly rows?: number;
  hasColors?(): boolean;
}

type Panel = (canvas: Canvas) => string[];

const screens = new WeakMap<ProgressOutput, Screen>();

export const isTerminal = (output: ProgressOutput): boolean => output.isTTY === true && process.env.TERM !== 'dumb';

/** The foot of a terminal, which all the jobs that show their progress there share. */
export class Screen {
  private readonly panels = new Map<object, Panel>();
  private tools: Awaited<ReturnType<Screen['load']>> | undefined = undefined;
  private loading: Promise<unknown> | undefined = undefined;
  private restorers: (() => void)[] = [];
  private writing = false;
  private drawn = false;
  /** Whether the program has left a line unfinished, which a drawing would spoil. */
  private midLine = false;

  private constructor(private readonly output: ProgressOutput) {}

  static of(output: ProgressOutput): Screen {
    if (!screens.has(output)) screens.set(output, new Screen(output));
    return screens.get(output)!;
  }

  /** Shows or replaces the panel of `owner`. Gives a promise if that has to wait for the libraries. */
  show(owner: object, panel: Panel): Promise<unknown> | void {
    if (this.panels.size === 0) this.watchWrites();
    this.panels.set(owner, panel);
    if (this.loading !== undefined) return this.draw();
    return (this.loading = this.load().then((tools) => {
      this.tools = tools;
      this.draw();
    }));
  }

  /** Takes the panel of `owner` away, and leaves a line in its place. */
  finish(owner: object, line: string): void {
    this.panels.delete(owner);
    this.output.write(`${this.midLine ? '\n' : ''}${line}\n`);
    if (this.panels.size > 0) return this.draw();
    for (const restore of this.restorers.splice(0)) restore();
    this.midLine = false;
  }

  private async load() {
    const [{ createLogUpdate }, { default: truncate }, { default: widthOf }] = await Promise.all([
      import('log-update'),
      import('cli-truncate'),
      import('string-width'),
    ]);
    function fit(text: string, columns: number): string {
      const cut = truncate(text, columns);
      return cut + ' '.repeat(Math.max(0, columns - widthOf(cut)));
    }
    // A hidden cursor would stay hidden after a kill.
    return { update: createLogUpdate(this.output as NodeJS.WriteStream, { showCursor: true }), fit };
  }

  private draw(): void {
    const { tools, output, panels } = this;
    if (tools === undefined || panels.size === 0 || this.midLine) return;
    const columns = Math.max(1, (output.columns || 80) - 1);
    const rows = Math.floor(((output.rows || 24) - 1) / panels.size);
    const canvas = { columns, rows, colours: output.hasColors?.() ?? false, fit: tools.fit };
    // Each panel takes a line at least, and log-update shows only the last lines that fit.
    const lines = [...panels.values()].slice(-(output.rows || 24)).flatMap((panel) => panel(canvas));
    this.change(true, () => tools.update(lines.join('\n')));
  }

  private change(drawn: boolean, write: () => void): void {
    this.drawn = drawn;
    this.writing = true;
    try {
      write();
    } finally {
      this.writing = false;
    }
  }

  /** Clears the panels before anything else is printed, since the next drawing would erase that in their place. */
  private watchWrites(): void {
    const standard: ProgressOutput[] = [process.stdout, process.stderr];
    for (const stream of standard.includes(this.output) ? standard.filter(({ isTTY }) => isTTY) : [this.output]) {
      const { write } = stream;
      const watched = (...args: [chunk: string | Uint8Array]): unknown => {
        if (!this.writing && this.restorers.length > 0) this.clearBefore(args[0]);
        return Reflect.apply(write, stream, args);
      };
      stream.write = watched;
      this.restorers.push(() => void (stream.write === watched && (stream.write = write)));
    }
  }

  private clearBefore(chunk: string | Uint8Array): void {
    if (this.drawn) this.change(false, () => this.tools!.update.clear());
    if (chunk?.length > 0) this.midLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 0x0a;
  }
}
