import { MILLISECOND, PreciseDate } from '../../formats/precise-date.js';
import type { Block } from '../bytes/block.js';
import * as tag from './tags.js';
import { readKeyText } from './text.js';

const scratch = new DataView(new ArrayBuffer(8));

/** The key that `writeKey` wrote between two places in a block. */
export function readKey(block: Block, from: number, to: number): unknown {
  if (block.bytes[from] === tag.TEXT) return readKeyText(block.bytes, from + 1, to, false);
  return new KeyReader(block, from).part();
}

class KeyReader {
  constructor(
    private readonly block: Block,
    private at: number,
  ) {}

  part(): unknown {
    const kind = this.block.bytes[this.at++];
    if (kind === tag.TEXT) return this.text();
    if (kind === tag.NUMERIC) return this.numeric();
    if (kind === tag.DATE) return this.date();
    if (kind === tag.ARRAY) return this.array();
    return kind === tag.UNDEFINED ? undefined : kind === tag.NULL ? null : kind === tag.TRUE;
  }

  private text(): string {
    const { bytes } = this.block;
    const from = this.at;
    while (bytes[this.at++] !== tag.END);
    return readKeyText(bytes, from, this.at - 1, true);
  }

  private numeric(): number | bigint {
    const { bytes, view } = this.block;
    const float = this.float();
    if (bytes[this.at++] === tag.NUMBER) return float;
    const flip = float < 0 ? -1 : 0;
    const length = view.getInt32(this.at) ^ flip;
    const digits = Buffer.from(bytes.subarray((this.at += 4), (this.at += length)).map((digit) => digit ^ flip));
    const magnitude = BigInt(`0x${digits.toString('latin1')}`);
    return float < 0 ? -magnitude : magnitude;
  }

  private date(): Date {
    const time = this.float();
    const nanoseconds = this.block.view.getInt32((this.at += 4) - 4);
    return nanoseconds === 0 ? new Date(time) : new PreciseDate(BigInt(time) * MILLISECOND + BigInt(nanoseconds));
  }

  private float(): number {
    const { view } = this.block;
    const high = view.getInt32(this.at);
    scratch.setInt32(0, high ^ (high < 0 ? 1 << 31 : -1));
    scratch.setInt32(4, view.getInt32(this.at + 4) ^ (high < 0 ? 0 : -1));
    this.at += 8;
    return scratch.getFloat64(0);
  }

  private array(): unknown[] {
    const parts = [];
    while (this.block.bytes[this.at] !== tag.END) parts.push(this.part());
    this.at++;
    return parts;
  }
}
