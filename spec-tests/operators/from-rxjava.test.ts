import { readFileSync } from 'node:fs';
import * as millrace from 'millrace';
import * as rxjs from 'rxjs';
import { describe, expect, it } from 'vitest';
import { add, double, isOdd, noop } from './models.js';
import { boom, clock, flush, throwing, useVirtualTime } from './support.js';

const { Flowable, Single } = millrace;
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const RXJAVA = JSON.parse(read('fixtures/rxjava-api.json'));
const PAGE = read('../../docs/from-rxjava.md');

useVirtualTime();

/** The rows of a part of the page: their names, and the code with which their equivalent begins. */
function rowsOf(heading, until) {
  const part = PAGE.slice(PAGE.indexOf(`# ${heading}\n`), until && PAGE.indexOf(`# ${until}\n`));
  return [...part.matchAll(/^\| (`.*?) +\| (?:`(.*?)`)?/gm)].map(([, names, code]) => ({
    names: names.slice(1, -1).split('`, `'),
    code,
  }));
}

const METHOD_ROWS = rowsOf('RxJava 3', 'Overloads');
const RXJS_ROWS = rowsOf('RxJS 7');

const has = (typeName, side, name) =>
  typeof (side === 'static' ? millrace[typeName] : millrace[typeName].prototype)[name] === 'function';

/** RxJava's methods that have no namesake here, each with its row. A name with its type goes before a bare one. */
const RENAMED = Object.entries(RXJAVA).flatMap(([typeName, sides]) =>
  Object.entries(sides).flatMap(([side, names]) =>
    names
      .filter((name) => !has(typeName, side, name))
      .map((name) => {
        const rowWith = (wanted) => METHOD_ROWS.find((row) => row.names.includes(wanted));
        const listedAs = rowWith(`${typeName}.${name}`) ? `${typeName}.${name}` : name;
        return { typeName, listedAs, code: rowWith(listedAs)?.code };
      }),
  ),
);

/** What the words in the page's code stand for. A Flowable gives 1, 2 and 3, at 10, 20 and 30 ms. */
function vocabulary(typeName) {
  const Type = millrace[typeName];
  const ticks = Flowable.interval(10).map((n) => n + 1);
  const source = Type.from(ticks.take(Type === Flowable ? 3 : 1));
  const other = Type.from(Single.just(7).delay(25));
  // prettier-ignore
  return {
    ...millrace, Type, source, other, streams: [source, other], toStream: (n) => Single.just(10 * n).delay(15),
    toList: (stream) => stream.toList(), fn: double, test: isOdd, combine: add, action: noop, supply: () => 5,
    stop: () => false, fail: throwing(boom), callBack: (callback) => callback(5), item: 5, items: [4, 5], list: [],
    start: 4, count: 2, index: 9, ms: 12, limit: 6, period: 18, timespan: 24,
    promise: Promise.resolve(5), scheduler: clock, relay: new millrace.BehaviorRelay(0),
    subscriber: { onSubscribe: noop, onNext: noop, onError: noop, onComplete: noop },
  };
}

/** Runs the code, and tells what came of it. */
async function outcomeOf(code, typeName = 'Flowable') {
  const words = vocabulary(typeName);
  const result = new Function(...Object.keys(words), `return ${code.replace(/^await /, '')}`)(...Object.values(words));
  const isStream = result?.subscribe || result?.then || result?.[Symbol.asyncIterator];
  if (!isStream) {
    clock.advanceTimeBy(100);
    return result?.disposed ? 'a Disposable that has run out' : (result?.name ?? result);
  }
  const subscriber = Flowable.from(result).test();
  for (let ms = 0; ms < 100 && !subscriber.terminated; ms++) await flush().then(() => clock.advanceTimeBy(1));
  const end = subscriber.completed ? [] : [subscriber.errors[0]?.name ?? '…'];
  subscriber.cancel();
  return [...subscriber.values.map((value) => JSON.stringify(value)), ...end].join(' ');
}

describe('the page on RxJava and RxJS', () => {
  it("has a row for each of RxJava's methods that has no namesake, and for no other", () => {
    expect(RENAMED.filter(({ code }) => code === undefined)).toEqual([]);
    const needed = new Set(RENAMED.map(({ listedAs }) => listedAs));
    expect(METHOD_ROWS.flatMap(({ names }) => names).filter((name) => !needed.has(name))).toEqual([]);
  });

  it("has a row for each of RxJS's operators that has no namesake, and for nothing that RxJS lacks", () => {
    const listed = RXJS_ROWS.flatMap(({ names }) => names);
    const operators = Object.keys(rxjs).filter((name) => /^[a-z]/.test(name) && typeof rxjs[name] === 'function');
    const unlisted = operators.filter(
      (name) => !listed.includes(name) && !(name in Flowable || name in Flowable.prototype),
    );
    expect(unlisted.sort()).toEqual(['identity', 'isObservable', 'noop']);
    expect(listed.filter((name) => !(name in rxjs))).toEqual([]);
  });

  it('gives equivalents that work, on each type that they are for', async () => {
    const others = rowsOf('Overloads').map(({ code }) => ({ typeName: 'Flowable', code }));
    const lines = new Set();
    for (const { typeName, code } of [...RENAMED, ...others]) {
      if (code !== undefined) lines.add(`${code} | ${typeName} | ${await outcomeOf(code, typeName)}\n`);
    }
    // The fixture has each outcome. Read any change to it against the method that the row stands for.
    await expect([...lines].sort().join('')).toMatchFileSnapshot('fixtures/equivalents.txt');
  });
});
