import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Flowable } from 'millrace';
import { toNodeReadable, writeToNodeStream } from 'millrace/node';

export const title = 'Bridges';

const items = 100_000;
const numbers = Array.from({ length: items }, (_, n) => n);

function counter() {
  let n = 0;
  return new Readable({
    objectMode: true,
    read() {
      this.push(n < items ? n++ : null);
    },
  });
}

async function sumOf(iterable) {
  let total = 0;
  for await (const n of iterable) total += n;
  return total;
}

async function sumWritten(writeTo) {
  let total = 0;
  await writeTo(new Writable({ objectMode: true, write: (n, _encoding, done) => ((total += n), done()) }));
  return total;
}

export const cases = [
  {
    name: 'read a Node stream',
    items,
    contenders: {
      millrace: () => () =>
        Flowable.from(counter())
          .reduce((total, n) => total + n, 0)
          .toPromise(),
      'Node streams': () => () => sumOf(counter()),
    },
  },
  {
    name: 'write to a Node stream',
    items,
    contenders: {
      millrace: () => () => sumWritten((sink) => writeToNodeStream(sink, numbers).toPromise()),
      'millrace, toNodeReadable': () => () => sumWritten((sink) => pipeline(toNodeReadable(numbers), sink)),
      'Node streams': () => () => sumWritten((sink) => pipeline(Readable.from(numbers), sink)),
    },
  },
];
