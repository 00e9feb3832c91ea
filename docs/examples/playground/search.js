import { Flowable, Single } from 'millrace';
import { controlValue } from 'millrace/dom';
import { element, listItem } from './page.js';

const PAUSE = 250;
const LATENCY = 800;

function methodsOf(prototype) {
  if (prototype === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(prototype), ...methodsOf(Object.getPrototypeOf(prototype))];
}

const OPERATORS = [...new Set(methodsOf(Flowable.prototype))]
  .filter((name) => !/^(constructor|multicast|resume|wrap.*|@@.*)$/.test(name))
  .sort();

/** Stands in for a slow server, and shows what becomes of each lookup. */
function lookUp(query) {
  const row = listItem(`“${query}”`);
  const mark = (state) => () => (row.dataset.state = state);
  element('lookups').replaceChildren(row, ...[...element('lookups').children].slice(0, 3));
  return Single.timer(LATENCY)
    .map(() => OPERATORS.filter((name) => name.toLowerCase().includes(query.toLowerCase())))
    .doOnSubscribe(mark('waiting'))
    .doOnCancel(mark('cancelled'))
    .doOnSuccess(mark('answered'))
    .map((names) => (names.length > 0 ? names : ['no match']));
}

controlValue(element('query'))
  .map((text) => text.trim())
  .debounce(PAUSE)
  .distinctUntilChanged()
  .switchMap((query) => (query === '' ? Single.just([]) : lookUp(query)))
  .subscribe((names) => element('results').replaceChildren(...names.map(listItem)));
