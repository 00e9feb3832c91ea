// Copies the flights that were over half an hour late. However often it is killed, each comes out exactly once.
import { glob, progress, readCsv, resumable, writeCsv } from 'millrace/node';

const isLate = (flight) => Number(flight.delay) > 30;

await resumable(
  readCsv(glob('flights/*.csv.gz')),
  (part, { output }) => writeCsv(output('late.csv.gz'), part.filter(isLate)),
  { checkpoint: 'late.checkpoint', maxSize: 5000 },
)
  .compose(progress())
  .toPromise();
