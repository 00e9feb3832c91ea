import { Flowable } from 'millrace';
import { clicks, element, numbers } from './page.js';
import './race.js';
import './search.js';

for (const output of document.querySelectorAll('label output')) {
  numbers(output.htmlFor.value).subscribe((value) => (output.value = value));
}

const total = Flowable.range(0, 1_000_000)
  .filter((n) => n % 2 === 0)
  .map((n) => n + 1)
  .reduce((sum, n) => sum + n, 0);

clicks('sum')
  .switchMap(() => total)
  .subscribe((sum) => (element('total').value = sum.toLocaleString('en')));
