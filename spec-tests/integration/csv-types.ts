// Compiled by csv.test.ts, and never run.
import type { BiFlowable, Flowable } from 'millrace';
import { decodeCsv } from 'millrace/formats';
import { readCsv, sniffCsv, type CsvOptions, type CsvRow, type FilePosition } from 'millrace/node';
import { z } from 'zod';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function the<A>(value: A): { is<B>(...unless: Same<A, B> extends true ? [] : [actual: A]): void };
declare const options: CsvOptions;
declare const named: CsvOptions & { header?: true | readonly string[] };
declare const chunks: Flowable<string>;

the(readCsv('a')).is<Flowable<CsvRow>>();
the(readCsv(['a', 'b'], { ragged: true })).is<Flowable<CsvRow>>();
the(readCsv('a', { header: ['x'] })).is<Flowable<CsvRow>>();
the(readCsv('a', named)).is<Flowable<CsvRow>>();
the(readCsv('a', { header: false })).is<Flowable<string[]>>();
the(readCsv('a', options)).is<Flowable<CsvRow | string[]>>();
the(readCsv('a', { guess: true })).is<Flowable<CsvRow | string[]>>();
the(readCsv('a', { guess: true, header: true })).is<Flowable<CsvRow>>();
the(readCsv('a', { guess: true, columns: ['x', 'y'] })).is<Flowable<Record<'x' | 'y', string>>>();
the(readCsv('a', { columns: ['x'], positions: true })).is<BiFlowable<Record<'x', string>, FilePosition>>();
the(readCsv('a', { columns: ['x'], schema: z.object({ x: z.coerce.number() }) })).is<Flowable<{ x: number }>>();
the(readCsv('a', { rejects: (bad) => bad.map(({ error }) => error.line) })).is<Flowable<CsvRow>>();
the(chunks.compose(decodeCsv({ columns: ['x'] }))).is<Flowable<Record<'x', string>>>();
the(readCsv('a', await sniffCsv('a').toPromise())).is<Flowable<CsvRow | string[]>>();

// @ts-expect-error: the column is not read
readCsv('a', { columns: ['x'] }).map((row) => row.y);
// @ts-expect-error: there is no such option
readCsv('a', { separator: ';' });
// @ts-expect-error: only a schema makes numbers
export const numbers: Flowable<{ x: number }> = readCsv('a', { ragged: true });
