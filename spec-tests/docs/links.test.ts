import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../docs/tools/declarations.mjs';
import { PAGES } from './blocks.js';

const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const withoutBlocks = (text: string) => text.replace(/^( *)```[^]*?^\1```$/gm, '');

/** The anchors that GitHub gives to a page's headings. */
function anchorsIn(text: string) {
  const anchors = new Set<string>();
  for (const [, heading] of withoutBlocks(text).matchAll(/^#+ (.*)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function relativeLinksIn(text: string) {
  const prose = withoutBlocks(text).replace(/(`+).*?\1/g, 'code');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link).filter((link) => !/^\w+:/.test(link));
}

const isPacked = (path: string) => /^(README\.md$|LICENSE$|docs\/(?!tools))/.test(path);

function brokenLinks(page: string, text = read(page)) {
  return relativeLinksIn(text).filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file === '' ? page : posix.join(posix.dirname(page), file);
    if (!isPacked(target) || !existsSync(join(ROOT, target))) return true;
    return anchor !== undefined && !anchorsIn(read(target)).has(anchor);
  });
}

describe('the links of the manual', () => {
  it('lead to files and headings that are in the package', () => {
    expect(PAGES.flatMap((page) => brokenLinks(page).map((link) => `${page}: ${link}`))).toEqual([]);
  });

  it('are caught when they do not', () => {
    const broken = ['gone.md', 'errors.md#gone', '#gone', '../src/entries/core.ts'];
    const text = [...broken, 'errors.md#order', '#csv'].map((link) => `[a \`link\`](${link})`).join(' ');
    expect(brokenLinks('docs/csv.md', text)).toEqual(broken);
  });

  it("lead from the README's table to every page", () => {
    const listed = relativeLinksIn(read('README.md').split('## Manual')[1]);
    const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
    expect(listed.sort()).toEqual(pages.map((name) => `docs/${name}`).sort());
  });
});
