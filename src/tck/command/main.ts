#!/usr/bin/env node
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import type { VerifyRequest } from './messages.js';
import { REPORTERS } from './reporters.js';
import { supervise, UnusableModule } from './supervise.js';

const HELP = `Usage: millrace-tck [options] <file>

Checks the subject that a JavaScript or TypeScript module exports against the Reactive Streams rules.

The module exports one of these, and any options of the verification beside it:
  createPublisher(n)      a Publisher of exactly n items (may be the default export)
  createBiPublisher(n)    a publisher of exactly n pairs
  createProcessor(size)   an identity Processor
  createSubscriber()      a Subscriber; or createWhiteboxSubscriber(probe)
  operator(source)        a function from Publisher to Publisher, with model(items)

Options:
  --reporter <name>  print the report as text (the default), json, junit or tap
  --json             short for --reporter json
  --only <pattern>   run the tests of one rule, such as 3.9, or those whose names
                     match a regular expression, such as cancel
  --seed <n>         repeat the schedules of an earlier run
  --runs <n>         schedules for each property test (default 50)
  --timeout <ms>     how long a signal or a call may take (default 5000)
  --strict           make the optional tests binding
  --profile jvm      also demand what the JVM kit demands beyond the rules
  -h, --help         print this text

Exit status: 0 if no test failed, 1 if one did, 2 if the command or the file is at fault.`;

const OPTIONS = {
  reporter: { type: 'string' },
  json: { type: 'boolean' },
  only: { type: 'string' },
  profile: { type: 'string' },
  seed: { type: 'string' },
  runs: { type: 'string' },
  timeout: { type: 'string' },
  strict: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

interface CommandResult {
  readonly text: string;
  readonly status: 0 | 1 | 2;
}

const refuse = (reason: string): CommandResult => ({ text: `millrace-tck: ${reason}`, status: 2 });

function reporterFor({ json, reporter = json ? 'json' : 'text' }: { json?: boolean; reporter?: string }) {
  if (json && reporter !== 'json') throw new Error(`--json and --reporter ${reporter} cannot both be given`);
  const format = REPORTERS.get(reporter);
  if (!format) throw new Error(`--reporter needs one of ${[...REPORTERS.keys()].join(', ')}, not "${reporter}"`);
  return format;
}

function readArguments(args: string[]) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const overrides: VerifyRequest['overrides'] = values.strict ? { strict: true } : {};
  if (values.profile === 'jvm') overrides.profile = 'jvm';
  else if (values.profile !== undefined) throw new Error(`--profile needs jvm, not "${values.profile}"`);
  for (const name of ['seed', 'runs', 'timeout'] as const) {
    const text = values[name];
    if (text === undefined) continue;
    const [pattern, kind] = name === 'seed' ? [/^-?\d{1,15}$/, 'an integer'] : [/^[1-9]\d{0,8}$/, 'a positive integer'];
    if (!pattern.test(text)) throw new Error(`--${name} needs ${kind}, not "${text}"`);
    overrides[name] = Number(text);
  }
  if (!values.help && positionals.length !== 1) throw new Error(`expected one file, but got ${positionals.length}`);
  const only = values.only === undefined ? undefined : { text: values.only, pattern: new RegExp(values.only, 'i') };
  return { help: values.help, file: positionals[0], order: { overrides, only }, format: reporterFor(values) };
}

function checkIsFile(file: string): void {
  try {
    if (!statSync(file).isFile()) throw new Error('it is not a file');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UnusableModule(code === 'ENOENT' ? 'there is no such file' : message);
  }
}

async function run(args: string[]): Promise<CommandResult> {
  let command: ReturnType<typeof readArguments>;
  try {
    command = readArguments(args);
  } catch (error) {
    return refuse(`${(error as Error).message}\nSee millrace-tck --help.`);
  }
  const { file, help, order, format } = command;
  if (help) return { text: HELP, status: 0 };
  try {
    checkIsFile(file);
    const report = await supervise({ ...order, url: pathToFileURL(file).href });
    return { text: format(report, file), status: report.ok ? 0 : 1 };
  } catch (error) {
    if (error instanceof UnusableModule) return refuse(`cannot verify ${file}: ${error.message}`);
    throw error;
  }
}

const { text, status } = await run(process.argv.slice(2));
const output = status === 2 ? process.stderr : process.stdout;
// A reader that leaves early, as `head` does, does not change the verdict.
output.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
output.write(`${text}\n`);
process.exitCode = status;
