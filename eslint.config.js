import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noCycles } from './.ci/no-cycles.mjs';

/** The folders of `src/`, top to bottom. A folder imports from its own row and the rows below. */
const LAYERS = [
  ['entries'],
  ['jobs', 'parquet', 'nats', 'dom', 'tck', 'testing'],
  ['files', 'spill', 'node'],
  ['formats', 'web'],
  ['streams'],
  ['sources', 'operators', 'multicast', 'consumers'],
  ['values', 'fusion'],
  ['kit'],
  ['run'],
  ['schedulers'],
  ['protocol', 'collections'],
];

/** The folders that may load packages or `node:*`. */
const WITH_DEPENDENCIES = ['jobs', 'parquet', 'nats', 'tck', 'files', 'spill', 'node', 'formats'];

const importsOf = (folders) => `^(\\.\\./)+(${folders.join('|')})(/|\\.js$)`;

function restrictions(folder, row) {
  const patterns = [];
  if (row > 0) {
    patterns.push({ regex: importsOf(LAYERS.slice(0, row).flat()), message: 'Imports point down the layers.' });
  }
  if (!WITH_DEPENDENCIES.includes(folder)) {
    patterns.push({ regex: '^[^.]', message: `${folder}/ loads no package and nothing from Node.` });
  }
  if (row < LAYERS.findIndex((folders) => folders.includes('streams'))) {
    const regex = '/streams/(flowable/|bi-flowable/|hot/|single|maybe|completable|[a-z]+-flowable)';
    patterns.push({ regex, allowTypeImports: true, message: 'Use streams/index.js.' });
  }
  if (row < LAYERS.findIndex((folders) => folders.includes('kit'))) {
    patterns.push({ regex: importsOf(['run']), message: 'The kit is the only way to the run.' });
  }
  if (folder === 'formats') patterns.push({ regex: '^node:', message: 'formats/ runs in browsers too.' });
  if (folder === 'tck') {
    const engine = LAYERS.flat().filter((name) => name !== 'tck');
    patterns.push({
      regex: importsOf(engine),
      allowTypeImports: true,
      message: 'The kit uses none of the engine that it judges.',
    });
  }
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const RUN_MEMBERS = {
  selector: 'MemberExpression[object.property.name="run"][property.name!="bind"]',
  message: 'Outside the kit, a run is only passed on or compared. Use kit/pauses.ts or kit/lifetime.ts.',
};

const STORED_ARROWS = {
  selector: ':matches(PropertyDefinition, AssignmentExpression[left.property]) > ArrowFunctionExpression',
  message:
    'V8 puts a function literal that is assigned to a property in the old heap, where it keeps a finished ' +
    'subscription alive until a full collection. Use a method with bind, or a variable.',
};

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['src/**'],
    // The fluent types name each other in their method bodies.
    ignores: ['src/streams/**'],
    plugins: { layout: { rules: { 'no-cycles': noCycles } } },
    rules: { 'layout/no-cycles': 'error' },
  },
  { files: ['src/**'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  { files: ['src/**'], rules: { 'no-restricted-syntax': ['error', RUN_MEMBERS] } },
  { files: ['src/{kit,run}/**'], rules: { 'no-restricted-syntax': ['error', STORED_ARROWS] } },
  {
    files: ['src/{fusion,consumers,sources}/**'],
    rules: { 'no-restricted-syntax': ['error', RUN_MEMBERS, STORED_ARROWS] },
  },
  LAYERS.flatMap((folders, row) => folders.map((folder) => restrictions(folder, row))),
);
