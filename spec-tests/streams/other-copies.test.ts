import { expect, it } from 'vitest';
import { Completable, Maybe, Single } from 'millrace';
import { run, script } from '../support/files.js';

it('knows the types of another copy of the package', async () => {
  // The built package, where the names above stand for the source.
  const other = await import(new URL('../../dist/entries/core.js', import.meta.url).href);
  const done = Completable.complete();
  expect(other.Single).not.toBe(Single);
  expect(done.andThen(other.Single.just(1))).toBeInstanceOf(Single);
  expect(done.andThen(other.Maybe.empty())).toBeInstanceOf(Maybe);
  expect(done.andThen(other.Completable.complete())).toBeInstanceOf(Completable);
  expect(done.startWith(other.Completable.complete())).toBeInstanceOf(Completable);
  expect(await Maybe.empty().switchIfEmpty(other.Single.just(1)).toMaybe().toPromise()).toBe(1);
});

it('is read by RxJS when symbol-observable has been loaded after it', async () => {
  const program = `await import('symbol-observable');
    const { from } = await import('rxjs');
    from(Flowable.just(1, 2).count()).subscribe(console.log);`;
  expect(await run(process.execPath, script(program))).toMatchObject({ stdout: '2\n', stderr: '' });
});
