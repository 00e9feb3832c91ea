// The `@example`s of the TSDoc, gathered into one module.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../../docs/tools/declarations.mjs';
import { commentsIn } from '../../docs/tools/tsdoc.mjs';

export interface Example {
  place: string;
  code: string;
  /** What follows the arrow: `nothing`, or literals, with the name of an error last. */
  result?: string;
  runs: boolean;
}

/** An example that needs a browser, a broker, an HTTP client or a test runner is only compiled. */
const canRun = (file: string, code: string) => !/^(dom|nats)\b/.test(file) && !/\(response,| test\(/.test(code);

/** What an example may use besides the package's exports. The declared names are for those that are only compiled. */
const PREAMBLE = [
  "import { pipeline } from 'node:stream/promises';",
  "import * as zlib from 'node:zlib';",
  "declare const test: typeof import('node:test').test;",
  "declare const response: import('node:http').ServerResponse;",
  "declare const connection: import('@nats-io/transport-node').NatsConnection;",
  'declare const slider: HTMLInputElement, paused: HTMLInputElement;',
  'declare const ticks: Flowable<number>, orders: Flowable<{ id: string }>;',
  ...['draw', 'setVolume', 'save', 'bill'].map((name) => `declare function ${name}(value: unknown): Promise<void>;`),
];

/** A file that an example names is there when it runs, with the content for its extension. */
const CONTENTS = {
  bin: 'bytes',
  csv: 'id,name,total\n1,Ada,20\n',
  jpg: 'bytes',
  js: 'export default (/** @type {string} */ item) => item;\n',
  json: '[{ "id": 1 }]',
  jsonl: '{ "id": 1, "level": "error" }\n',
  log: 'INFO up\nERROR down\n',
  txt: 'one\ntwo\n',
};

export function allExamples(): Example[] {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' }).filter((f) => f.endsWith('.ts'));
  return files
    .sort()
    .flatMap((file) =>
      commentsIn(readFileSync(join(ROOT, 'src', file), 'utf8')).flatMap(({ line, examples }) =>
        examples.map((example) => ({ ...example, place: `src/${file}:${line}`, runs: canRun(file, example.code) })),
      ),
    );
}

export function writeNamedFiles(examples: Example[], folder: string) {
  for (const [, name, extension, gz] of examples.flatMap(({ code }) => [
    ...code.matchAll(/'(?:\.\/)?([\w-]+\.(\w+)(\.gz)?)'/g),
  ])) {
    const content = CONTENTS[extension];
    if (content !== undefined) writeFileSync(join(folder, name), gz ? gzipSync(content) : content);
  }
}

function fields({ place, code, result, runs }: Example) {
  // A lone expression is returned, so that a stream can be subscribed to.
  const isExpression = result !== undefined || !/^(const|let|for|using|class|function)\b|;\s*\S/.test(code);
  const [, items, error] = /^(.*?)(?:(?:^|, )([A-Z]\w*Error|Error))?$/s.exec(
    result === 'nothing' ? '' : (result ?? ''),
  )!;
  const expected = result === undefined ? '' : `expected: { items: [${items}], error: ${JSON.stringify(error)} }, `;
  return `place: '${place}', runs: ${runs}, ${expected}async start() { ${isExpression ? 'return ' : ''}${code}\n}`;
}

/** The module, which exports an array of examples, and for each of its lines the place that it came from. */
export function examplesModule(examples: Example[], entries: { name: string; exports: { name: string }[] }[]) {
  const words = new Set(examples.flatMap(({ code, result }) => `${code} ${result}`.match(/\w+/g)));
  const imports = entries.flatMap(({ name, exports }) => {
    const used = exports.map((one) => one.name).filter((word) => words.delete(word));
    return used.length === 0 ? [] : `import { ${used.join(', ')} } from '${name}';`;
  });
  const parts = [
    { place: 'the imports', text: [...PREAMBLE, ...imports, 'export const examples: unknown[] = [];'].join('\n') },
    ...examples.map((example) => ({ place: example.place, text: `examples.push({ ${fields(example)} });` })),
  ];
  return {
    code: parts.map(({ text }) => text).join('\n'),
    places: parts.flatMap(({ place, text }) => text.split('\n').map(() => place)),
  };
}
