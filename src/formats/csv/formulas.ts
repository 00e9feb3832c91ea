const FORMULA = /^(?:[\t\r]|\s*[-+=@＝＋－＠])/;

// Without letters, `!` and `:`, a formula can neither call a function nor name a cell. An exponent or a short unit
// just after a digit cannot either.
const NUMBER = /^ *[-+](?:[\d.,'’%‰()/ \u00a0\u202f\p{Sc}-]*|[\d.,]+e[-+]?\d+|\p{Sc}?[\d.,]*\d ?°?[a-z]{1,3})$/iu;

const isFormula = (text: string): boolean => FORMULA.test(text) && !NUMBER.test(text);

/** Puts a `'` before text that a spreadsheet would run. Numbers and phone numbers stay as they are. */
export const escaped = (text: string): string => (isFormula(text) ? `'${text}` : text);

export const unescaped = (text: string): string =>
  text.startsWith("'") && isFormula(text.slice(1)) ? text.slice(1) : text;
