// Cleans a month of flights, adds the airport that each one left from, and writes a Parquet file for each state.
import { BiFlowable } from 'millrace';
import { externalDistinct, externalJoin, glob, progress, readCsv } from 'millrace/node';
import { safeFileName, writeJsonLines, writePartitioned } from 'millrace/node';
import { writeParquet } from 'millrace/parquet';
import { z } from 'zod';

const Flight = z.object({
  date: z.coerce.date(),
  delay: z.coerce.number().min(-60, 'over an hour early').max(720, 'over twelve hours late'),
  distance: z.coerce.number().positive(),
  origin: z.string().length(3),
  destination: z.string().length(3),
});

const memory = 8 * 2 ** 20; // for each step; the rest goes to disk
const by = (key, rows) => BiFlowable.generate(rows, (row) => row[key]).flip();

const flights = readCsv(glob('flights/*.csv.gz'), {
  schema: Flight,
  rejects: (bad) => writeJsonLines('rejects.jsonl', bad),
})
  .label('flights')
  .compose(externalDistinct(Object.values, { memory }));

const airports = readCsv('airports.csv').label('airports');

const located = by('origin', flights)
  .compose(externalJoin(by('iata', airports), { type: 'left', memory }))
  .biMap((_, [flight, airport]) => ({ state: airport?.state, city: airport?.city, ...flight }));

const fileOf = ({ state = 'unknown' }) => `${safeFileName(state.toLowerCase())}.parquet`;
await writePartitioned('by-state', located, fileOf, writeParquet, { memory }).compose(progress()).toPromise();
