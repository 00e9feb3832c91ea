import * as check from '../../protocol/checks.js';

export interface NodeStreamOptions {
  /** With `false`, the stream carries bytes: it takes strings and `Uint8Array`s, and gives `Buffer`s. Default: true. */
  objectMode?: boolean;
  /** How many items, or bytes, the stream buffers. Default: Node's. */
  highWaterMark?: number;
}

export function streamOptions(name: string, options: NodeStreamOptions | undefined): NodeStreamOptions {
  const checks = { objectMode: check.flag, highWaterMark: check.index };
  const { objectMode = true, highWaterMark } = check.options(name, options, checks);
  return { objectMode, highWaterMark };
}
