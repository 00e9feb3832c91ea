#!/usr/bin/env node
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { formatReport } from '../report.js';
import type { Job } from './messages.js';
import { supervise, UnusableModule } from './supervise.js';

const HELP = `Usage: millrace-tck [options] <file>

Checks the subject that a JavaScript module exports against the Reactive Streams rules.

The module exports one of these, and any options of the verification beside it:
  createPublisher(n)      a Publisher of exactly n items (may be the default export)
  createBiPublisher(n)    a publisher of exactly n pairs
  createProcessor(size)   an identity Processor
  createSubscriber()      a Subscriber; or createWhiteboxSubscriber(probe)
  operator(source)        a function from Publisher to Publisher, with model(items)

Options:
  --json           print the report as JSON
  --seed <n>       repeat the schedules of an earlier run
  --runs <n>       schedules for each property test (default 50)
  --timeout <ms>   how long a signal or a call may take (default 5000)
  --strict         make the optional tests binding
  -h, --help       print this text

Exit status: 0 if no test failed, 1 if one did, 2 if the command or the file is at fault.`;

const OPTIONS = {
  json: { type: 'boolean' },
  seed: { type: 'string' },
  runs: { type: 'string' },
  timeout: { type: 'string' },
  strict: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

interface Outcome {
  readonly text: string;
  readonly status: 0 | 1 | 2;
}

const refuse = (reason: string): Outcome => ({ text: `millrace-tck: ${reason}`, status: 2 });

function readArguments(args: string[]) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const overrides: Job['overrides'] = values.strict ? { strict: true } : {};
  for (const name of ['seed', 'runs', 'timeout'] as const) {
    const text = values[name];
    if (text === undefined) continue;
    const [pattern, kind] = name === 'seed' ? [/^-?\d{1,15}$/, 'an integer'] : [/^[1-9]\d{0,8}$/, 'a positive integer'];
    if (!pattern.test(text)) throw new Error(`--${name} needs ${kind}, not "${text}"`);
    overrides[name] = Number(text);
  }
  if (!values.help && positionals.length !== 1) throw new Error(`expected one file, but got ${positionals.length}`);
  return { ...values, file: positionals[0], overrides };
}

function problemWith(file: string): string | undefined {
  try {
    return statSync(file).isFile() ? undefined : 'it is not a file';
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' ? 'there is no such file' : message;
  }
}

async function run(args: string[]): Promise<Outcome> {
  let command: ReturnType<typeof readArguments>;
  try {
    command = readArguments(args);
  } catch (error) {
    return refuse(`${(error as Error).message}\nSee millrace-tck --help.`);
  }
  const { file, help, json, overrides } = command;
  if (help) return { text: HELP, status: 0 };
  const problem = problemWith(file);
  if (problem) return refuse(`cannot verify ${file}: ${problem}`);
  try {
    const report = await supervise(pathToFileURL(file).href, overrides);
    return { text: json ? JSON.stringify(report, null, 2) : formatReport(report), status: report.ok ? 0 : 1 };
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
