/* eslint-disable @typescript-eslint/no-require-imports -- `require` is what this tries. */
const assert = require('node:assert/strict');
const { Flowable } = require('millrace');

for (const path of Object.keys(require('millrace/package.json').exports)) require(`millrace${path.slice(1)}`);
Flowable.range(1, 3).test().assertResult(1, 2, 3);

import('millrace').then((imported) => {
  assert.equal(imported.Flowable, Flowable);
  console.log('require passed');
});
