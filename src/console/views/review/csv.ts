/** A spreadsheet runs a cell that starts with one of these, also after spaces and in their full-width forms. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cf}]*[=+\-@＝＋－＠])/u;

/** Where the list separator is a semicolon or a tab, a spreadsheet may start a new cell at one inside quotes. */
const FORMULA_AFTER_SEPARATOR = /(?<=[;\t\r\n])(?=[\s\p{Cf}"]*[=+\-@＝＋－＠])/gu;

function cellOf(text: string): string {
  const inert = (FORMULA.test(text) ? "'" : '') + text.replace(FORMULA_AFTER_SEPARATOR, "'");
  return `"${inert.replaceAll('"', '""')}"`;
}

export function csvOf(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(',')}\r\n`).join('');
}
