// The entries for servers, as a typed program uses them.
import { Flowable, type Completable } from 'millrace';
import { encodeJsonLines } from 'millrace/formats';
import { readCsv, writeBytes } from 'millrace/node';
import { verifyPublisher, type Report } from 'millrace/tck';

export const copy: Completable = writeBytes('orders.jsonl', readCsv('orders.csv').compose(encodeJsonLines()));

export const report: Promise<Report> = verifyPublisher({ createPublisher: (n) => Flowable.range(0, n) });

// @ts-expect-error A cell is a string.
readCsv('orders.csv').map((order): number => order.total);
