import type { Suggestion } from '../../format-error.js';
import { commentSignOf, LINE_BREAK, quoteOf, type Settings } from '../dialect.js';
import { Tokenizer, type Flaw } from '../tokenizer.js';
import { detect, type Finding } from './detect.js';
import { isOneValue, isValue, kindOf } from './kinds.js';
import { hasWidth, type Layout } from './layout.js';
import { hasQuotedCell, type Sample } from './survey.js';

/** Besides flaws: two lone quotes have joined rows into one; the row has the wrong number of cells. */
export type Fault = Flaw | 'swallowed' | 'width';

/** Whether a record of several lines is more likely as many rows, of which the first and the last have a lone quote. */
export function swallowsRows(text: string, delimiter: string, width: number): boolean {
  if (width < 2 || text.split('"', 4).length !== 3) return false;
  const rows = text.split(LINE_BREAK, 1000).map((line) => line.split(delimiter, width + 1));
  if (rows.length < 2 || rows.some((cells) => cells.length !== width || cells.filter(Boolean).length < 2)) return false;
  // In prose a space follows a comma.
  if (rows.some((cells) => cells.some((cell, at) => cell.startsWith(' ') && !rows[0][at].startsWith(' '))))
    return false;
  const columns = rows[0].map((_, at) =>
    rows.map((cells) => kindOf(cells[at].replace('"', ''))).filter((kind) => kind !== 'missing'),
  );
  const isBare = (at: number): boolean => rows.every((cells) => !cells[at].includes('"'));
  if (columns.some((kinds, at) => isBare(at) && kinds.some(isValue) && kinds.includes('word'))) return false;
  if (columns.some((kinds) => kinds.length > 1 && kinds.every(isValue))) return true;
  return /"\S[^"]*\S"/.test(text) && (rows.length > 2 || width > 2 || delimiter !== ',');
}

export function faultOf(cells: string[] | Flaw, text: string, layout: Layout): Fault | undefined {
  if (typeof cells === 'string') return cells;
  const { delimiter = ',', quote, quotes, ragged } = layout.settings;
  const isTrusted = layout.quoted || quote !== undefined || quotes !== undefined;
  if (!isTrusted && swallowsRows(text, delimiter, layout.width)) return 'swallowed';
  return ragged || hasWidth(cells, layout) ? undefined : 'width';
}

/** The options that most likely read a faulty record. None of them has been given. */
export function remedyFor(fault: Fault, text: string, layout: Layout): Suggestion | undefined {
  const { settings } = layout;
  const [line] = text.split(LINE_BREAK, 1);
  const fits = (remedy: Suggestion, record = text): boolean => {
    const cells = new Tokenizer({ ...settings, ...remedy }, Math.max(layout.width, layout.otherWidth)).cut(record);
    return typeof cells !== 'string' && hasWidth(cells, layout);
  };
  const quote = quoteOf(settings);
  const quoted = layout.quoted || hasQuotedCell(line, settings);
  const comment = layout.remark ? undefined : commentSignOf(text);
  const remedies: [Suggestion, () => boolean][] = [
    [{ comment }, () => comment !== undefined && (fault === 'width' || !fits({ quotes: false }, line))],
    [
      { escape: '\\' },
      () => quote !== '' && text.includes(`\\${quote}`) && (fits({ escape: '\\' }) || fits({ escape: '\\' }, line)),
    ],
    [{ quote: "'" }, () => !quoted && settings.quotes === undefined && text.includes("'") && fits({ quote: "'" })],
    [{ quotes: false }, () => !quoted && text.includes(quote) && fits({ quotes: false }, line)],
    [{ escape: false }, () => fault === 'stray' && (quoted || fits({ escape: false }))],
    [{ quotes: false }, () => !quoted && fault !== 'width'],
    [{ ragged: true }, () => fault === 'width'],
  ];
  if (fault === 'wide') return undefined;
  if (
    fault === 'width' &&
    layout.width === 1 &&
    comment === undefined &&
    (settings.header !== false || /, /.test(text) || isOneValue(text))
  ) {
    return { delimiter: ['\t', '|', ';', '\x1f'].find((delimiter) => !text.includes(delimiter)) ?? '\x1e' };
  }
  const isOpen = (remedy: Suggestion): boolean => settings[Object.keys(remedy)[0] as keyof Settings] === undefined;
  return remedies.find(([remedy, helps]) => isOpen(remedy) && helps())?.[0];
}

function firstRemedy({ layout, table }: Finding): Suggestion | undefined {
  const remedies = table.flatMap(({ cells, flaw, text }) => {
    const fault = faultOf(flaw ?? [...cells], text, layout);
    return (fault && remedyFor(fault, text, layout)) ?? [];
  });
  // Ragged rows come last, since they would hide what else is wrong.
  return remedies.find(({ ragged }) => !ragged) ?? remedies[0];
}

const MOST_STEPS = 8;

/** Follows one suggestion after another until the sample reads well, and gives them all with what they lead to. */
export function advise(sample: Sample, given: Settings, finding: Finding): { advice?: Suggestion; advised: Finding } {
  let advice: Suggestion | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    const more = finding.doubt?.suggestion ?? firstRemedy(finding);
    if (more === undefined) break;
    advice = { ...advice, ...more };
    // A delimiter that is given keeps the spaces after it.
    if (more.delimiter === finding.layout.settings.delimiter && finding.layout.settings.spaced)
      advice = { ...advice, spaced: true };
    finding = detect(sample, { ...given, ...advice });
  }
  return { advice, advised: finding };
}
