import fc from 'fast-check';
import { test } from 'vitest';
import { SEEDED } from '../support.js';
import { agreesWithCsvParse, compilesToTheSame } from './properties.js';

test('generated and mutated input reads as csv-parse reads it, wherever it is cut', () =>
  fc.assert(agreesWithCsvParse, { ...SEEDED, numRuns: 60 }));

test('generated code gives the rows and faults that the loops do', () =>
  fc.assert(compilesToTheSame, { ...SEEDED, numRuns: 12 }));
