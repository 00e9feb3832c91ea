import { BiFlowable, Completable, Flowable, Hooks, Maybe, Schedulers, Single } from 'millrace';
import { describe, expect, it } from 'vitest';
import { methodName, METHODS, STREAM_TYPES } from '../gate/api.js';
import { TABLE } from '../gate/table/index.js';
import { BAD_OPTIONS, KINDS, MISSING, SIGNATURES } from './signatures.js';

const RECEIVERS = {
  Flowable: Flowable.just(1),
  Single: Single.just(1),
  Maybe: Maybe.just(1),
  Completable: Completable.complete(),
  BiFlowable: BiFlowable.attach([1], 2),
  ConnectableFlowable: Flowable.just(1).publish(),
};

const CONSUMERS = ['to', 'forEach', 'toPromise', 'toAsyncIterable', 'test', 'connect'];
const SWEPT = METHODS.filter((method) => TABLE.has(method) || CONSUMERS.includes(methodName(method)));

function callerOf(method) {
  const [owner, name] = method.split(/[ .#]/);
  if (owner === 'new') return (...args) => new STREAM_TYPES[name](...args);
  const receiver = method.includes('#') ? RECEIVERS[owner] : STREAM_TYPES[owner];
  return (...args) => receiver[name](...args);
}

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

/** Every way to get one argument of a good call wrong. */
function* badCalls(call, signature) {
  const parameters = signature.split(' ').filter(Boolean);
  const good = parameters.map((parameter) => KINDS[parameter.replace('?', '')].good);
  call(...good);
  for (const [at, parameter] of parameters.entries()) {
    const optional = parameter.endsWith('?') || parameter === 'options';
    const { bad, mayBeUndefined } = KINDS[parameter.replace('?', '')];
    for (const value of bad) yield good.with(at, value);
    if (!optional && mayBeUndefined !== MISSING) yield good.slice(0, at);
    if (!optional && !mayBeUndefined) yield good.with(at, undefined);
    if (parameter !== 'options') continue;
    // The refusal of an unknown option lists the known ones.
    const names = /The options are: (.+)\.$/.exec(thrownBy(() => call(...good.with(at, { unknown: 1 })))?.message);
    for (const name of names[1].split(', '))
      for (const value of BAD_OPTIONS[name]) yield good.with(at, { [name]: value });
  }
}

function sweep(name, call, signature) {
  const accepted = [];
  for (const args of badCalls(call, signature)) {
    const error = thrownBy(() => call(...args));
    const refused =
      (error instanceof TypeError || error instanceof RangeError) && error.message.startsWith(`${name}: `);
    if (!refused) accepted.push({ args, error: error?.message });
  }
  expect(accepted).toEqual([]);
}

describe('a bad argument throws at assembly, and names its operator', () => {
  it.each(SWEPT)('%s', (method) => {
    const name = methodName(method);
    const signature = SIGNATURES[method] ?? SIGNATURES[method.includes('.') ? `.${name}` : name];
    expect(signature, 'its entry in signatures.ts').toBeDefined();
    for (const overload of signature.split(' | ')) sweep(name, callerOf(method), overload);
  });

  it.each([
    ['limit', Schedulers.limit, 'scheduler options'],
    ['schedule', Schedulers.microtask.schedule, 'fn duration?'],
    ...['setErrorHandler', 'setAssemblyHandler'].map((name) => [name, Hooks[name], 'fn?']),
    ['setDefaultScheduler', Hooks.setDefaultScheduler, 'scheduler?'],
  ])('%s', (name, call, signature) => {
    try {
      sweep(name, call, signature);
    } finally {
      Hooks.reset();
    }
  });
});
