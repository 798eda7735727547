/** The three forms of RFC 9110, 5.6.7. The weekday adds nothing, so the first may do without it. */
const FORMS = [
  /^(\w{3}, )?\d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/, // Wed, 01 May 2024 09:00:00 GMT
  /^\w+day, \d\d-\w{3}-\d\d \d\d:\d\d:\d\d GMT$/, // Wednesday, 01-May-24 09:00:00 GMT
  /^\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}$/, // Wed May  1 09:00:00 2024
];

/** Gives NaN for any other text. `Date.parse` alone takes `2030` for a date, and the third form for local time. */
export function parseHttpDate(text = ''): number {
  if (!FORMS.some((form) => form.test(text))) return NaN;
  return Date.parse(text.endsWith('GMT') ? text : `${text} GMT`);
}
