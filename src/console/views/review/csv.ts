/**
 * A spreadsheet runs a cell as a formula if it starts with one of these characters, even after spaces or in
 * full-width form.
 */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cf}]*[=+\-@＝＋－＠])/u;

/**
 * A spreadsheet that splits at semicolons or tabs may start a new cell at one of them, even inside quotes.
 */
const FORMULA_AFTER_SEPARATOR = /(?<=[;\t\r\n])(?=[\s\p{Cf}"]*[=+\-@＝＋－＠])/gu;

function formatCell(text: string): string {
  const escaped = (FORMULA.test(text) ? "'" : '') + text.replace(FORMULA_AFTER_SEPARATOR, "'");
  return `"${escaped.replaceAll('"', '""')}"`;
}

export function formatCsv(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => `${row.map(formatCell).join(',')}\r\n`).join('');
}
