import { OVERFLOW_OPTIONS, type OverflowOptions } from '../kit/overflow.js';
import * as check from '../protocol/checks.js';
import { create } from '../sources/create.js';
import type { EventTargetLike } from '../sources/events.js';
import { Flowable } from '../streams/index.js';

export interface ControlOptions<Control, T> extends OverflowOptions<T> {
  /** Reads the value, in place of the `value` property. */
  read: (control: Control) => T;
}

// Typing fires the first, and some widgets and scripts only the second.
const EVENTS = ['input', 'change'];

function follow<Control extends EventTargetLike, T>(
  name: string,
  control: Control,
  property: string,
  { read, overflow = 'latest', ...options }: Partial<ControlOptions<Control, T>>,
): Flowable<T> {
  if (typeof control?.addEventListener !== 'function' || (read === undefined && !(property in control))) {
    check.refuse(name, 'the control', `an element that has a ${property} property`, control);
  }
  const source = create<T>(name, { ...options, overflow }, (emitter) => {
    let last: [T] | undefined;

    function update(): void {
      try {
        const value = read === undefined ? (Reflect.get(control, property) as T) : read(control);
        if (last !== undefined && Object.is(last[0], value)) return;
        last = [value];
        emitter.onNext(value);
      } catch (error) {
        emitter.onError(error);
      }
    }

    for (const event of EVENTS) {
      control.addEventListener(event, update);
      emitter.onCleanup(() => control.removeEventListener(event, update));
    }
    update();
  });
  return new Flowable(source);
}

/**
 * The value of an input, select or text area: the current one on subscription, and then each different one.
 * @example controlValue(slider, { read: (input) => input.valueAsNumber }).subscribe(setVolume);
 * @remarks Without demand, keeps the latest value, unless `overflow` says otherwise.
 */
export function controlValue<Control extends EventTargetLike, T>(
  control: Control,
  options: ControlOptions<Control, T>,
): Flowable<T>;
export function controlValue<T>(control: EventTargetLike & { value: T }, options?: OverflowOptions<T>): Flowable<T>;
export function controlValue<T>(
  control: EventTargetLike,
  options?: Partial<ControlOptions<EventTargetLike, T>>,
): Flowable<T> {
  const checked = check.options('controlValue', options, { ...OVERFLOW_OPTIONS, read: check.callback });
  return follow('controlValue', control, 'value', checked);
}

/**
 * Whether a checkbox is checked: now, and then after each change.
 * @example controlChecked(paused).switchMap((on) => (on ? Flowable.never() : ticks));
 * @remarks Without demand, keeps the latest value, unless `overflow` says otherwise.
 */
export function controlChecked(
  control: EventTargetLike & { checked: boolean },
  options?: OverflowOptions<boolean>,
): Flowable<boolean> {
  return follow('controlChecked', control, 'checked', check.options('controlChecked', options, OVERFLOW_OPTIONS));
}
