const TIME = String.raw`\d\d:\d\d:\d\d`;

/** The three forms of RFC 9110, 5.6.7, each with its day of the month. `Date.parse` alone would take "-5" too. */
const HTTP_DATES = [
  new RegExp(String.raw`^[A-Z][a-z]{2}, (\d\d) [A-Z][a-z]{2} \d{4} ${TIME} GMT$`),
  new RegExp(String.raw`^[A-Z][a-z]+day, (\d\d)-[A-Z][a-z]{2}-\d\d ${TIME} GMT$`),
  new RegExp(String.raw`^[A-Z][a-z]{2} [A-Z][a-z]{2} ([ \d]\d) ${TIME} \d{4}$`),
];

function parseDate(text: string): number | undefined {
  const day = HTTP_DATES.map((form) => form.exec(text)?.[1]).find(Boolean);
  const date = new Date(text.endsWith('GMT') ? text : `${text} GMT`);
  return date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}

/** How many milliseconds the `Retry-After` header asks for, if there is a valid one. */
export function retryAfter(headers: Headers): number | undefined {
  const text = headers.get('retry-after') ?? '';
  if (/^\d+$/.test(text)) return Math.min(Number(text) * 1000, Number.MAX_SAFE_INTEGER);
  const then = parseDate(text);
  // By the server's clock where it tells the time, since ours may differ.
  return then === undefined ? undefined : Math.max(0, then - (parseDate(headers.get('date') ?? '') ?? Date.now()));
}
