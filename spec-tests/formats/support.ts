import fc from 'fast-check';
import { Flowable } from 'millrace';

export const SEEDED = { seed: 7, numRuns: 150 };

/** The records of the chunks, and the error that came after them, if any. */
export function outcome(decoder, ...chunks) {
  const records = [];
  let error;
  let ended = false;
  Flowable.from(chunks)
    .compose(decoder)
    .subscribe({
      onNext: (record) => records.push(record),
      onError: (cause) => ([error, ended] = [cause, true]),
      onComplete: () => (ended = true),
    });
  if (!ended) throw new Error('The stream did not end.');
  return { records, error };
}

export function recordsOf(decoder, ...chunks) {
  const { records, error } = outcome(decoder, ...chunks);
  if (error) throw error;
  return records;
}

export const bytesOf = async (encoder, records) =>
  Buffer.concat(await Flowable.from(records).compose(encoder).toList().toPromise());

/** Cuts bytes or text into chunks whose sizes go round `sizes`. */
export function cut(whole, sizes) {
  const chunks = [];
  for (let at = 0; at < whole.length; at += chunks.at(-1).length) {
    chunks.push(whole.slice(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 6 });

export const textOf = (units, maxLength = 8) => fc.string({ unit: fc.constantFrom(...units), maxLength });
export const awkwardText = textOf([...'ab1 ,;|\t""\n\r=-é€😀', '\r\n']);
