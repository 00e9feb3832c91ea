import { Flowable } from 'millrace';
import { controlValue } from 'millrace/dom';

export const element = (id) => document.getElementById(id);
export const clicks = (id) => Flowable.fromEvent(element(id), 'click');
export const numbers = (id) => controlValue(element(id), { read: (input) => input.valueAsNumber });
export const listItem = (text) => Object.assign(document.createElement('li'), { textContent: text });
