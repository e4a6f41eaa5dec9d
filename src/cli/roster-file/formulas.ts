/**
 * A spreadsheet runs a cell as a formula if it starts with `=`, `+`, `-` or `@`, or with their full-width
 * forms. A leading apostrophe makes it text. A spreadsheet that splits lines at semicolons can start a cell
 * after any semicolon, even one inside quotes, so those positions are escaped too.
 */
const FORMULA_AHEAD = String.raw`(?=[\s"]*[=+\-@＝＋－＠'])`;
const UNESCAPED = new RegExp(`(^|;)${FORMULA_AHEAD}`, 'g');
const ESCAPED = new RegExp(`(^|;)'${FORMULA_AHEAD}`, 'g');

/** Formats one cell of a CSV file so that no spreadsheet runs it as a formula. */
export function formatCsvCell(text: string): string {
  const safe = text.replace(UNESCAPED, "$1'");
  return /[",;|\s]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Removes the apostrophes that `formatCsvCell` adds, and no others. */
export function unescapeFormula(text: string): string {
  return text.includes("'") ? text.replace(ESCAPED, '$1') : text;
}
