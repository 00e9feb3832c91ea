// Compiled, and never run, by reading-types.test.ts.
import { type } from 'arktype';
import { Flowable, type BiFlowable, type Rejection, type ValidationError } from 'millrace';
import { decodeCsv, decodeJsonArray, decodeJsonLines, type FormatError, type Position } from 'millrace/formats';
import { glob, readCsv, readJsonArray, readJsonLines, readLines, writeJsonLines } from 'millrace/node';
import type { CsvRow, FilePosition, JsonLinesOptions, RecordOptions } from 'millrace/node';
import * as v from 'valibot';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

type Order = { id: number };
const zod = z.object({ id: z.string().transform(Number) });
const valibot = v.object({ id: v.pipe(v.string(), v.transform(Number)) });
const arktype = type({ id: 'string.integer.parse' });
const chunks = Flowable.just('');

expectTypeOf(readJsonLines('a', { schema: zod })).toEqualTypeOf<Flowable<Order>>();
expectTypeOf(readJsonArray(['a'], { schema: valibot })).toEqualTypeOf<Flowable<Order>>();
expectTypeOf(readCsv(glob('*'), { schema: arktype })).toEqualTypeOf<Flowable<Order>>();
expectTypeOf(chunks.validate(valibot)).toEqualTypeOf<Flowable<Order>>();
expectTypeOf(chunks.compose(decodeJsonLines({ schema: arktype }))).toEqualTypeOf<Flowable<Order>>();
expectTypeOf(chunks.compose(decodeCsv({ schema: zod }))).toEqualTypeOf<Flowable<Order>>();

expectTypeOf(readLines(chunks, { positions: true })).toEqualTypeOf<BiFlowable<string, FilePosition>>();
expectTypeOf(readCsv('a', { positions: true })).toEqualTypeOf<BiFlowable<CsvRow, FilePosition>>();
expectTypeOf(readJsonLines<Order>('a', { positions: true })).toEqualTypeOf<BiFlowable<Order, FilePosition>>();
expectTypeOf(readJsonArray('a', { schema: zod, positions: true })).toEqualTypeOf<BiFlowable<Order, FilePosition>>();
expectTypeOf(decodeJsonArray({ schema: zod, positions: true })(chunks)).toEqualTypeOf<BiFlowable<Order, Position>>();
expectTypeOf(chunks.compose(decodeJsonLines({ schema: zod, positions: true }))).toEqualTypeOf<
  Flowable<[Order, Position]>
>();

readJsonLines('a', {
  schema: zod,
  rejects(bad) {
    expectTypeOf(bad).toEqualTypeOf<Flowable<Rejection<unknown, FormatError>>>();
    return writeJsonLines('b', bad);
  },
});
chunks.validate(zod, { rejects: (bad) => bad satisfies Flowable<Rejection<string, ValidationError>> });
chunks.mapAsync(async (text) => text.length, { rejects: (bad) => bad.map(({ item }) => item.length) });

declare const options: JsonLinesOptions & RecordOptions;
expectTypeOf(readJsonLines(process.stdin, options)).toEqualTypeOf<Flowable<unknown>>();
expectTypeOf(readJsonArray<Order>(new URL('file:///a'), options)).toEqualTypeOf<Flowable<Order>>();

// @ts-expect-error The schema does not give what is claimed.
readJsonLines<{ id: string }>('a', { schema: zod });
// @ts-expect-error Lines have no schema.
readLines('a', { schema: zod });
// @ts-expect-error Numbers are no paths.
readLines([1]);
