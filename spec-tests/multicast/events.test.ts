import { EventEmitter, getEventListeners } from 'node:events';
import { Flowable, MissingBackpressureError } from 'millrace';
import { animationFrame, controlChecked, controlValue } from 'millrace/dom';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { boom } from './support.js';

describe('fromEvent', () => {
  it.each([{}, { capture: true, passive: true }])('listens to an EventTarget with %o while subscribed', (options) => {
    const [target, event] = [new EventTarget(), new Event('ping')];
    const events = Flowable.fromEvent(target, 'ping', options);
    expect(getEventListeners(target, 'ping')).toHaveLength(0);
    const subscriber = events.test();
    target.dispatchEvent(event);
    subscriber.assertValuesOnly(event).cancel();
    expect(getEventListeners(target, 'ping')).toHaveLength(0);
  });

  it("gives an EventEmitter's first argument, by each subscriber's policy", () => {
    const [emitter, name] = [new EventEmitter(), Symbol('data')];
    const latest = Flowable.fromEvent(emitter, name, { overflow: 'latest' }).test(0);
    const bounded = Flowable.fromEvent(emitter, name, { capacity: 2 }).test(0);
    for (const n of [1, 2, 3]) emitter.emit(name, n, 'extra');
    expect(emitter.listenerCount(name)).toBe(1);
    latest.requestMore(5).assertValuesOnly(3);
    bounded.requestMore(5).assertFailure(MissingBackpressureError, 1, 2);
  });

  it('refuses what it cannot listen to', () => {
    expect(() => Flowable.fromEvent(null, 'click')).toThrow(/fromEvent: the target .* null/);
    expect(() => Flowable.fromEvent({}, 'click')).toThrow(/fromEvent: the target/);
    expect(() => Flowable.fromEvent(new EventTarget())).toThrow(/fromEvent: the name/);
  });
});

describe('controls', () => {
  const control = (properties) => Object.assign(new EventTarget(), properties);
  const edit = (target, properties, ...events) =>
    events.forEach((name) => Object.assign(target, properties).dispatchEvent(new Event(name)));

  it('give the value at subscription, and then each different one', () => {
    const input = control({ value: 'a' });
    const values = controlValue(input);
    input.value = 'b';
    const [eager, slow] = [values.test(), values.test(0)];
    edit(input, { value: 'c' }, 'input', 'change');
    edit(input, { value: 'd' }, 'change');
    eager.assertValuesOnly('b', 'c', 'd').cancel();
    slow.requestMore(5).assertValuesOnly('d').cancel();
    expect([...getEventListeners(input, 'input'), ...getEventListeners(input, 'change')]).toEqual([]);
  });

  it('read a checkbox, or whatever `read` says', () => {
    const box = control({ checked: false });
    const checked = controlChecked(box).test();
    const read = controlValue(box, {
      read: ({ checked }) => {
        if (checked) throw boom;
        return 'off';
      },
    }).test();
    edit(box, { checked: true }, 'input', 'change');
    checked.assertValuesOnly(false, true);
    read.assertFailure(boom, 'off');
  });

  it('refuse a missing element, and one without a value', () => {
    expect(() => controlValue(null)).toThrow(/controlValue: the control .* null/);
    expect(() => controlChecked(control({ value: '' }))).toThrow(/checked property/);
  });
});

describe('animationFrame', () => {
  afterEach(() => vi.useRealTimers().unstubAllGlobals());

  it('runs a task in the first frame after its delay, unless it is disposed of', () => {
    const [frames, ran] = [new Set(), []];
    vi.useFakeTimers();
    vi.stubGlobal('requestAnimationFrame', (callback) => frames.add(callback) && callback);
    vi.stubGlobal('cancelAnimationFrame', (callback) => frames.delete(callback));
    const [soon, later, early, late] = [0, 50, 50, 50].map((ms, at) => animationFrame.schedule(() => ran.push(at), ms));
    expect(frames.size).toBe(1);
    early.dispose();
    vi.advanceTimersByTime(50);
    late.dispose();
    expect(ran).toEqual([]);
    frames.forEach((callback) => callback());
    expect([ran, soon.disposed, later.disposed]).toEqual([[0, 1], true, true]);
  });

  it('says so where there are no frames', () => {
    Flowable.timer(0, { scheduler: animationFrame })
      .test()
      .assertFailure(/no requestAnimationFrame/);
  });
});
