import { stat } from 'node:fs/promises';
import type { Gauge } from '../../kit/graph/observing.js';
import { ignore } from '../../protocol/promises.js';
import { Flowable } from '../../streams/index.js';

/** How many of a file's bytes, as they are stored, have been read. */
export interface FileGauge {
  done: number;
  /** `undefined` for a pipe, and until the file is open. */
  total: number | undefined;
}

/** A file that cannot be looked at has no size here. Reading it will say why. */
const sizeOf = (path: string): Promise<number | undefined> =>
  stat(path).then(
    (stats) => (stats.isFile() && path !== '-' ? stats.size : undefined),
    () => undefined,
  );

/** How many bytes of all its files a subscriber has read. Their sizes are looked up only once somebody asks. */
export class ReadProgress implements Gauge {
  private file: FileGauge | undefined = undefined;
  private index = 0;
  /** The bytes read from earlier files. Used while `offsets` is unknown. */
  private earlierBytes = 0;
  /** How many bytes stand before each file, and after the last. */
  private offsets: number[] | undefined = undefined;
  private asked = false;

  /** `list` gives the paths of a set, if they can be known ahead. */
  constructor(
    private readonly single: boolean,
    private readonly list?: () => Promise<readonly string[]>,
  ) {}

  get done(): number {
    const { file, index, offsets } = this;
    if (offsets === undefined || index + 1 >= offsets.length) return this.earlierBytes + (file?.done ?? 0);
    // As a share, since a file may count only the part that is read, such as one member of a zip.
    const share = file?.total ? Math.min(1, file.done / file.total) : 0;
    return offsets[index] + Math.round(share * (offsets[index + 1] - offsets[index]));
  }

  get total(): number | undefined {
    if (this.single) return this.file?.total;
    if (!this.asked) this.measure().catch(ignore);
    return this.offsets?.at(-1);
  }

  startFile(index: number, file: FileGauge | undefined): void {
    this.earlierBytes += this.file?.done ?? 0;
    this.index = index;
    this.file = file;
  }

  private async measure(): Promise<void> {
    this.asked = true;
    if (this.list === undefined) return;
    const sizes = await Flowable.from(await this.list())
      .mapAsync(sizeOf, { concurrency: 8 })
      .toList()
      .toPromise();
    let sum = 0;
    if (!sizes.includes(undefined)) this.offsets = [0, ...sizes.map((size) => (sum += size!))];
  }
}
