import { verifyOperator, verifyProcessor, verifyPublisher, verifySubscriber } from 'millrace/tck';
import { expect, it } from 'vitest';
import { faultyPublishers } from './subjects/faulty-publishers.mjs';
import { faultyOperators, faultyProcessors, faultySubscribers } from './subjects/faulty-stages.mjs';
import { lift } from './subjects/operators.mjs';
import { reading } from './subjects/subscribers.mjs';
import { brokenRules, quick, WITHOUT_COLLECTION } from './support.js';

function expectBlamed(report, rule) {
  expect(report.ok).toBe(false);
  expect(brokenRules(report).sort()).toEqual(rule.match(/\d\.\d+/g).sort());
}

it.each(faultyPublishers)('rule %s catches a publisher that %s', async (rule, _, options) => {
  expectBlamed(await verifyPublisher({ ...quick, ...options }), rule);
});

it.each(faultySubscribers)('rule %s catches a subscriber that %s', async (rule, _, Kind) => {
  expectBlamed(await verifySubscriber({ ...quick, ...reading(Kind) }), rule);
});

it.each(faultyProcessors)('rule %s catches a processor that %s', async (rule, _, Kind) => {
  expectBlamed(await verifyProcessor({ ...quick, createProcessor: () => new Kind() }), rule);
});

it.for(faultyOperators)('rule %s catches an operator that %s', async ([rule, , Stage, options]) => {
  expectBlamed(
    await verifyOperator(lift(Stage), { ...quick, skip: WITHOUT_COLLECTION, model: (items) => items, ...options }),
    rule,
  );
});
