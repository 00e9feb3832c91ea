// The code blocks of the manual, and what they claim to print.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../docs/tools/declarations.mjs';
import { ARROW } from '../../docs/tools/tsdoc.mjs';
import { run, SEEDED, write } from './project.js';

export interface Block {
  page: string;
  /** The line of the page on which the code starts. */
  line: number;
  code: string;
  extension: 'ts' | 'js';
  runs: boolean;
}

const FENCE = /^( *)```(ts|typescript|mts|js|javascript|mjs)\b(.*)\n([^]*?)^\1```$/gm;

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function blocksOf(page: string, text = readFileSync(join(ROOT, page), 'utf8')): Block[] {
  return [...text.matchAll(FENCE)].map(({ 1: indent, 2: language, 3: flags, 4: code, index }) => ({
    page,
    line: text.slice(0, index).split('\n').length + 1,
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    extension: language.includes('j') ? 'js' : 'ts',
    runs: flags.trim() !== 'no-run',
  }));
}

/**
 * A `// →` comment claims the output of the nearest `console.log` before it. Gives the claims, and the code with each
 * such `console.log` replaced by one that also keeps what it prints.
 */
function instrument({ page, line, code }: Block) {
  const claims: { place: string; expected: string }[] = [];
  const pieces = code.split(new RegExp(`(${ARROW}.*)`));
  let lineNumber = line;
  for (let at = 0; at + 1 < pieces.length; at += 2) {
    lineNumber += pieces[at].split('\n').length - 1;
    const place = `${page}:${lineNumber}`;
    const expected = pieces[at + 1].slice(ARROW.length).trim();
    if (pieces[at].includes('console.log')) {
      pieces[at] = pieces[at].replace(/([^]*)console\.log/, `$1logForClaim(${claims.length})`);
      claims.push({ place, expected });
    } else if (pieces[at].trim() === '' && claims.length > 0) claims.at(-1)!.expected += `, ${expected}`;
    else throw new Error(`${place}: "${ARROW}" tells what a console.log prints, but this one follows none.`);
  }
  return { claims, code: pieces.join('') };
}

/** Loaded before a block: keeps `fetch` on this machine, and records what the claims are about. */
const RECORDER = `
import { writeFileSync } from 'node:fs';
import { format } from 'node:util';
const { fetch } = globalThis;
globalThis.fetch = async (input, init) => {
  const { hostname } = new URL(input.url ?? input);
  if (['', 'localhost', '127.0.0.1', '[::1]'].includes(hostname)) return fetch(input, init);
  throw new Error('A block that fetches from ' + hostname + ' must be fenced as no-run.');
};
const printed = [];
globalThis.logForClaim = (claim) => (...values) => void (printed[claim] ??= []).push(format(...values));
process.on('exit', () => writeFileSync(new URL('printed.json', import.meta.url), JSON.stringify(printed)));
`;

/** Several lines count as one list, and neither spaces nor the commas between lines matter. */
function matches(lines: string[], expected: string) {
  const pattern = (text: string) => text.replace(/\s+/g, '').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return lines.length > 0 && new RegExp(`^${lines.map(pattern).join(',?')}$`).test(expected.replace(/\s+/g, ''));
}

/** Runs a block in a folder of its own. Rejects if it fails, hangs, or prints other than it claims. */
export async function runBlock(block: Block, folder: string) {
  const { claims, code } = instrument(block);
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  const main = write(join(folder, 'main.mjs'), ts.transpile(code, compilerOptions));
  write(join(folder, '.claims/recorder.mjs'), RECORDER);
  await run(process.execPath, [SEEDED, '--import', './.claims/recorder.mjs', main], dirname(main));

  const printed: (string[] | null)[] = JSON.parse(readFileSync(join(folder, '.claims/printed.json'), 'utf8'));
  const wrong = claims.flatMap(({ place, expected }, claim) => {
    const lines = printed[claim] ?? [];
    return matches(lines, expected) ? [] : `${place} claims ${expected}, but prints ${lines.join(', ') || 'nothing'}`;
  });
  if (wrong.length > 0) throw new Error(wrong.join('\n'));
}
