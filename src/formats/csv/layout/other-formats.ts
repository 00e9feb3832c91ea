/** How text starts that is often mistaken for CSV, and what to do with it. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\s*(?:\[\s*)?\{\s*"[^"]*"\s*:|^\s*[[{]\s*$/, 'JSON. Read it as JSON Lines or as a JSON array'],
  [/^\s*<(?:!doctype html|html[ >]|\?xml )/i, 'HTML or XML. If it was downloaded, check the address'],
];

/** What a first line shows its text to be, if not CSV. */
export const otherFormatOf = (line: string): string | undefined =>
  OTHER_FORMATS.find(([start]) => start.test(line))?.[1];
