/** A byte from which text can be decoded afresh. */
export interface SyncPoint {
  readonly byte: number;
  /** Missing at the start of the input, where it has yet to be found. */
  readonly encoding?: string;
}

/** A place in text: `skip` UTF-16 units past a sync point. */
export interface TextPlace extends SyncPoint {
  readonly skip: number;
}

/** Input without records, such as blank lines, must not pile up sync points. An older one works too. */
const MOST_SYNC_POINTS = 256;
/** No encoding that extends ASCII uses a byte below this within a longer character. */
const LOWEST_TRAIL_BYTE = 0x30;

/** Turns offsets in decoded text into places in its bytes, without counting the bytes of any character. */
export class SyncPoints {
  private readonly marks: (SyncPoint & { readonly offset: number })[];
  private byte: number;
  private offset = 0;

  constructor(private readonly start: SyncPoint = { byte: 0 }) {
    this.marks = [{ ...start, offset: 0 }];
    this.byte = start.byte;
  }

  /** Notes that `bytes` gave `text`. `encoding` is given unless some of the bytes are known to be held back. */
  record(bytes: Uint8Array, text: string, encoding: string | undefined): void {
    const offset = (this.offset += text.length);
    const byte = (this.byte += bytes.length);
    // In ISO-2022-JP, what a byte means depends on escapes that may lie far behind.
    if (encoding === undefined || encoding === 'iso-2022-jp' || this.marks.length === MOST_SYNC_POINTS) return;
    if (encoding.startsWith('utf-16')) this.marks.push({ byte: this.start.byte + 2 * offset, encoding, offset });
    else if (bytes[bytes.length - 1] < LOWEST_TRAIL_BYTE) this.marks.push({ byte, encoding, offset });
  }

  /** Drops the sync points that only offsets before this one would need. */
  forgetBefore(offset: number): void {
    while (this.marks.length > 1 && this.marks[1].offset < offset) this.marks.shift();
  }

  /** At least one unit is skipped, so that a reader who starts here knows whether it follows a CR. */
  placeOf(offset: number): TextPlace {
    this.forgetBefore(offset);
    const { byte, encoding, offset: marked } = this.marks[0];
    return { byte, skip: offset - marked, ...(encoding !== undefined && { encoding }) };
  }
}
