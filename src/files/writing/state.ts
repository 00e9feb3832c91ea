import type { Compression } from '../compression/signatures.js';
import { explained, explainer } from '../location.js';
import { inspectFile, type ExistingFile } from './existing-file.js';
import type { FileStyle, Target } from './targets/target.js';
import type { Task } from './task.js';

/** The format of the file that a writer adds to, which the writer updates for the next one. */
export class WriteState {
  constructor(
    /** Stored at the commit, so it must be up to date when the bytes end. */
    public style: FileStyle,
    /** True if `style` comes from an earlier writer of the same draft. */
    readonly resumed: boolean,
    /** The file that is appended to, if its style has to be read from its content. */
    readonly existing?: ExistingFile,
  ) {}

  update(changes: FileStyle): void {
    this.style = { ...this.style, ...changes };
  }
}

export async function initialState(
  task: Task,
  target: Target,
  shown: string,
  compression?: Compression,
): Promise<WriteState> {
  const { style, continues } = target;
  const explain = explainer(task.out.name, `append to ${shown}`);
  if (style !== undefined) {
    if (style.compression === compression) return new WriteState(style, true);
    throw explain(new Error(`it was begun with compression: '${style.compression ?? 'none'}'. Keep to that`));
  }
  if (continues === undefined) return new WriteState({ compression }, false);
  const existing = await inspectFile(task, continues, shown, compression);
  if (existing.padding > 0) await explained(explain, target.dropPadding!(existing.padding));
  return new WriteState({ compression }, false, existing);
}
