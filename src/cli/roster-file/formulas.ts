/*
 * A spreadsheet runs a cell that starts with one of these, also in full width, and shows one that starts with an
 * apostrophe as text. Where it splits lines at semicolons, a cell can start after any of them, quoted or not.
 */
const RUNS = String.raw`(?=[\s"]*[=+\-@＝＋－＠'])`;
const UNESCAPED = new RegExp(`(^|;)${RUNS}`, 'g');
const ESCAPED = new RegExp(`(^|;)'${RUNS}`, 'g');

/** One cell of a CSV file, which no spreadsheet takes for a formula. */
export function csvCell(text: string): string {
  const safe = text.replace(UNESCAPED, "$1'");
  return /[",;|\s]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Takes out the apostrophes that `csvCell` puts in, and no others. */
export function unescapeFormula(text: string): string {
  return text.includes("'") ? text.replace(ESCAPED, '$1') : text;
}
