import { RostraError, badInput, listSome, quote } from '../../model/errors.js';
import { didYouMean } from '../../model/suggest.js';
import type { RosterColumn } from '../../maintenance/transfer/problems.js';

/**
 * A cell holds text, a workbook's number (as a date, `serial` counts days since 30 December 1899), or nothing
 * readable.
 */
export type Cell = string | { readonly text: string; readonly serial: number } | UnreadableCell;

/** A cell whose value the file does not give. */
export interface UnreadableCell {
  readonly text: string;
  readonly problem: string;
}

/** A row of a CSV file or a sheet. */
export interface Line {
  readonly line: number;
  readonly cells: readonly (Cell | undefined)[];
  /** Why the whole line cannot be read. */
  readonly problem?: string | undefined;
  /** True if this line only adds unreadable cells to a row that was yielded earlier. */
  readonly isSupplement?: boolean;
}

export interface HeaderRow {
  readonly columnIndex: Readonly<Partial<Record<RosterColumn, number>>>;
  readonly width: number;
  readonly ignored: readonly string[];
}

export const COLUMNS: readonly RosterColumn[] = ['assignable', 'role', 'on', 'expiresAt'];
const REQUIRED = COLUMNS.slice(0, 3);
const LIKE_AN_EXPIRY = /expir|until|validt|^ends?(at|on|date|time)?$/;

/** Returns a cell's text without the spaces around it, including zero-width ones. */
export function cellText(cell: Cell | undefined): string {
  const text = (typeof cell === 'object' ? cell.text : (cell ?? '')).trim();
  return /^[\u200B\u2060]|[\u200B\u2060]$/.test(text) ? cellText(text.replace(/[\u200B\u2060]/g, '')) : text;
}

function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function matchColumn(cell: Cell | undefined): RosterColumn | undefined {
  const name = normalizeName(cellText(cell));
  return COLUMNS.find((column) => column.toLowerCase() === name);
}

export function isHeader(cells: Line['cells']): boolean {
  const columns = cells.map(matchColumn);
  return REQUIRED.every((column) => columns.includes(column));
}

export function parseHeader({ line, cells }: Line): HeaderRow {
  const refuse = (cause: string) => badInput(`Line ${line}: ${cause}`);
  const columnIndex: Partial<Record<RosterColumn, number>> = {};
  const ignored: string[] = [];
  for (const [index, cell] of cells.entries()) {
    const column = matchColumn(cell);
    if (column && column in columnIndex) throw refuse(`The header has the column ${column} twice.`);
    if (column) columnIndex[column] = index;
    else if (cellText(cell)) ignored.push(cellText(cell));
  }
  // Ignoring a misnamed expiry column would assign roles for ever that were meant to end.
  const likely = ignored.find(
    (name) => LIKE_AN_EXPIRY.test(normalizeName(name)) || didYouMean(normalizeName(name), ['expiresat']),
  );
  if (columnIndex.expiresAt === undefined && likely !== undefined) {
    throw refuse(
      `The column ${quote(likely)} looks like an expiry. Name it expiresAt, or add an empty column of that name.`,
    );
  }
  return { columnIndex, width: cells.length, ignored };
}

/** Makes the error for a file with no header. It names the columns that the most header-like row lacks. */
export function missingHeaderError(candidates: readonly Line[]): RostraError {
  const known = ({ cells }: Line) => new Set(cells.map(matchColumn).filter(Boolean));
  const [best] = candidates.toSorted((a, b) => known(b).size - known(a).size);
  const wanted = 'A roster needs a header with the columns assignable, role and on, and may have expiresAt.';
  if (best === undefined || known(best).size === 0) return badInput(wanted);
  const missing = REQUIRED.filter((column) => !known(best).has(column)).join(' and ');
  const found = listSome(best.cells.map(cellText).filter(Boolean).map(quote), 10);
  return badInput(`Line ${best.line} has ${found}, but lacks ${missing}. ${wanted}`);
}
