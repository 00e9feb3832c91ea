// The entries that load nothing, as a typed program uses them.
import { BiFlowable, Flowable, PublishProcessor, Single, type Maybe, type Publisher } from 'millrace';
import { operator } from 'millrace/kit';
import { TestScheduler } from 'millrace/testing';

const same = <T>(source: Publisher<T>) => operator<T, T>('same', source, (out) => ({ next: (item) => out.push(item) }));

export const lengths: Flowable<number[]> = Flowable.just<string | number>('a', 1)
  .filter((item) => typeof item === 'string')
  .mapAsync(async (text, { signal }) => (signal.aborted ? 0 : text.length))
  .compose(same)
  .bufferTime(10, { scheduler: new TestScheduler() });

export const both: Promise<{ n: number; text: string }> = Single.zip({
  n: Single.just(1),
  text: Promise.resolve('a'),
}).toPromise();

export const first: Maybe<[string, number]> = BiFlowable.attach([1], 'a').flip().toFlowable().firstElement();

// @ts-expect-error A string is not a stream.
Flowable.from('text');

// @ts-expect-error The item's type is kept.
new PublishProcessor<number>().onNext('1');
