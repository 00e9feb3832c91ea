import { tmpdir } from 'node:os';
import { toPath, type FilePath } from '../../files/location.js';
import * as check from '../../protocol/checks.js';

export interface ExternalSortOptions {
  /** About how many bytes of items to hold in memory. Default: 64 MiB. */
  memory?: number;
  /** The folder for what does not fit. Default: the system's temporary folder. */
  tempDir?: FilePath;
}

/** What every operator that spills takes. */
export type SpillOptions = ExternalSortOptions;

export const SPILL_OPTIONS = { memory: check.size, tempDir: check.present };

const KIB = 1024;
const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.floor(value)));

/** How one operator divides its memory, in bytes, and where it puts the rest. */
export interface SpillPlan {
  readonly name: string;
  readonly folder: string;

  /** What is written or read at a time. */
  readonly page: number;
  /** What is sorted at a time. More would leave the processor's cache, and hold the event loop. */
  readonly batch: number;
  /** For the pages and keys that stay in memory. */
  readonly resident: number;
  /** For the pages that one merge reads. Two merges may run at once, in the memory that evicted pages have freed. */
  readonly merge: number;
  /** For the pages that are on their way to the disk. */
  readonly unsaved: number;
}

export function planFor(name: string, { memory = 2 ** 26, tempDir }: SpillOptions): SpillPlan {
  const page = clamp(memory / 256, 4 * KIB, 64 * KIB);
  return {
    name,
    folder: toPath(name, tempDir ?? tmpdir()),
    page,
    batch: clamp(memory / 8, 1, 4096 * KIB),
    resident: memory / 2,
    merge: Math.max(memory / 4, 16 * page),
    unsaved: 16 * page,
  };
}
