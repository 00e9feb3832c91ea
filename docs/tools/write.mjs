// Writes a generated file of docs/: `npm run docs` the operator index, and `npm run api` the report of the API.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apiReport } from './api.mjs';
import { loadDeclarations, ROOT } from './declarations.mjs';
import { operatorIndex } from './operators.mjs';

const declarations = loadDeclarations();
const [file, text] =
  process.argv[2] === 'api'
    ? ['docs/api.txt', apiReport(declarations).text]
    : ['docs/operators.md', await operatorIndex(declarations)];
writeFileSync(join(ROOT, file), text);
console.log(`Wrote ${file}`);
