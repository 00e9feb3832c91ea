import { createHash } from 'node:crypto';
import { relative, resolve, sep } from 'node:path';
import type { DraftFile } from '../../files/writing/drafts/drafts.js';
import type { FileStyle } from '../../files/writing/targets/target.js';

const FORMAT = 'millrace-checkpoint';
const VERSION = 1;

/** What tells one input from another. */
export interface InputIdentity {
  /** The name of a seekable source, or `null` for one that is read again. */
  readonly source: string | null;
  readonly fingerprint: unknown;
}

/** How far a job has got. The fingerprint, the place and the state are in their stored form. */
export interface Checkpoint {
  readonly parts: number;
  readonly items: number;
  /** Whether all parts are done, and only the outputs have yet to be published. */
  readonly finished: boolean;
  readonly input: InputIdentity;
  readonly place: unknown;
  readonly state: unknown;
  /** The staging folders of the outputs. */
  readonly homes: readonly string[];
  readonly outputs: ReadonlyMap<string, DraftFile>;
}

interface StoredOutput extends Omit<DraftFile, 'style'> {
  readonly target: string;
  /** An index into `styles`, which the many files of a partitioned output share. */
  readonly style?: number | undefined;
}

interface StoredCheckpoint extends Omit<Checkpoint, 'outputs'> {
  readonly format: string;
  readonly version: number;
  readonly styles: readonly FileStyle[];
  readonly outputs: readonly StoredOutput[];
}

export const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Paths are stored relative to `folder`, the checkpoint's own, so that a job can be moved as a whole. */
export function printCheckpoint(folder: string, checkpoint: Checkpoint): string {
  const styles = new Map<string, number>();
  const below = folder + sep;
  // `relative` is slow, which counts where there are many outputs.
  const relativeOf = (path: string): string =>
    path.startsWith(below) ? path.slice(below.length) : relative(folder, path);

  function indexOf(style: FileStyle): number {
    const key = JSON.stringify(style);
    if (!styles.has(key)) styles.set(key, styles.size);
    return styles.get(key)!;
  }

  const outputs = Array.from(checkpoint.outputs, ([target, { path, size, base, baseTime, style }]) => ({
    target: relativeOf(target),
    path: relativeOf(path),
    size,
    base,
    baseTime,
    style: style && indexOf(style),
  }));
  const stored: StoredCheckpoint = {
    format: FORMAT,
    version: VERSION,
    ...checkpoint,
    homes: checkpoint.homes.map(relativeOf),
    outputs,
    styles: Array.from(styles.keys(), (key) => JSON.parse(key) as FileStyle),
  };
  const text = JSON.stringify(stored);
  return `${text.slice(0, -1)},"checksum":"${sha256(text)}"}\n`;
}

/** Throws the reason if the text is not a whole checkpoint of this version. */
export function parseCheckpoint(folder: string, text: string): Checkpoint {
  const { checksum, ...stored } = parseObject(text) as StoredCheckpoint & { checksum: string };
  const { format, version, styles, homes, outputs, ...rest } = stored;
  if (format === FORMAT && version > VERSION) {
    const reason = `it has format version ${version}, from a newer millrace, and this one reads version ${VERSION}`;
    throw new Error(`${reason}. Upgrade millrace, or delete it to start over`);
  }
  if (format !== FORMAT || checksum !== sha256(JSON.stringify(stored))) {
    throw new Error('it is damaged, or is no checkpoint. To start over, delete it or name another');
  }
  const draftOf = ({ target, path, size, base, baseTime, style }: StoredOutput): [string, DraftFile] => [
    resolve(folder, target),
    { path: resolve(folder, path), size, base, baseTime, style: style === undefined ? undefined : styles[style] },
  ];
  return { ...rest, homes: homes.map((home) => resolve(folder, home)), outputs: new Map(outputs.map(draftOf)) };
}

/** The object that a text holds as JSON, or an empty one. */
export function parseObject(text: string): object {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
