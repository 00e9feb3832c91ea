/** What stands between an example's code and its result. */
export const ARROW = '// →';

/** Takes a TSDoc comment apart. An example is `{ code, result? }`. */
export function parseComment(comment) {
  const text = comment.slice(3, -2).replace(/^[ \t]*\* ?/gm, '');
  const [summary, ...tags] = text.split(/^ ?(?=@\w)/m);
  const tagged = (tag) => tags.filter((part) => part.startsWith(tag)).map((part) => part.slice(tag.length).trim());
  const oneLine = (words) => words.replace(/\s+/g, ' ').trim();
  return {
    summary: oneLine(summary),
    remarks: oneLine(tagged('@remarks').join(' ')),
    examples: tagged('@example').map((example) => {
      const at = example.indexOf(ARROW);
      if (at < 0) return { code: example };
      return { code: example.slice(0, at).trim(), result: example.slice(at + ARROW.length).trim() };
    }),
  };
}

/** The TSDoc comments of a text, each with the line on which it starts. */
export function commentsIn(text) {
  return [...text.matchAll(/(?<=^[ \t]*)\/\*\*[^]*?\*\//gm)].map(({ 0: comment, index }) => ({
    line: text.slice(0, index).split('\n').length,
    ...parseComment(comment),
  }));
}
