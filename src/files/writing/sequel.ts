import type { Compression } from '../compression/signatures.js';
import { explained, explainer } from '../location.js';
import { edgesOf, type Edges } from './continuation.js';
import type { Style, Target } from './targets/target.js';
import type { Task } from './task.js';

/** What a writer's bytes will follow, and what a later writer must know of them. */
export class Sequel {
  constructor(
    /** To be up to date by the time that the bytes end. */
    public style: Style,
    /** Whether an earlier writer has left that style. */
    readonly resumed: boolean,
    /** A file that is being added to, and whose style is known only by looking. */
    readonly existing?: Edges,
  ) {}

  update(changes: Style): void {
    this.style = { ...this.style, ...changes };
  }
}

export async function sequelOf(task: Task, target: Target, shown: string, compression?: Compression): Promise<Sequel> {
  const { style, continues } = target;
  const explain = explainer(task.out.name, `append to ${shown}`);
  if (style !== undefined) {
    if (style.compression === compression) return new Sequel(style, true);
    throw explain(new Error(`it was begun with compression: '${style.compression ?? 'none'}'. Keep to that`));
  }
  if (continues === undefined) return new Sequel({ compression }, false);
  const existing = await edgesOf(task, continues, shown, compression);
  if (existing.padding > 0) await explained(explain, target.dropPadding!(existing.padding));
  return new Sequel({ compression }, false, existing);
}
