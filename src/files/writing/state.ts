import type { Compression } from '../compression/signatures.js';
import { explained, explainer } from '../location.js';
import { inspectExisting, type ExistingFile } from './existing-file.js';
import type { FileStyle, Target } from './targets/target.js';
import type { Task } from './task.js';

/** What a writer's bytes will follow, and what a later writer must know of them. */
export class WriteState {
  constructor(
    /** To be up to date by the time that the bytes end. */
    public style: FileStyle,
    /** Whether an earlier writer has left that style. */
    readonly resumed: boolean,
    /** A file that is being added to, and whose style is known only by looking. */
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
  const existing = await inspectExisting(task, continues, shown, compression);
  if (existing.padding > 0) await explained(explain, target.dropPadding!(existing.padding));
  return new WriteState({ compression }, false, existing);
}
