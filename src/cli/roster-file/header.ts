import { RostraError, listSome, quote } from '../../model/errors.js';
import { didYouMean } from '../../model/suggest.js';
import type { Column } from '../../maintenance/transfer/problems.js';

/** Text, or a workbook's date as `serial` days since 30 December 1899. */
export type Cell = string | { readonly text: string; readonly serial: number } | Unreadable;

/** A cell whose value the file does not give. */
export interface Unreadable {
  readonly text: string;
  readonly problem: string;
}

/** A row of a CSV file or a sheet. */
export interface Line {
  readonly line: number;
  readonly cells: readonly (Cell | undefined)[];
  /** Why it cannot be read at all. */
  readonly problem?: string | undefined;
  /** It only adds unreadable cells to a row that has been given already. */
  readonly isRemark?: boolean;
}

export interface Header {
  readonly at: Readonly<Partial<Record<Column, number>>>;
  readonly width: number;
  readonly ignored: readonly string[];
}

export const COLUMNS: readonly Column[] = ['assignable', 'role', 'on', 'expiresAt'];
const REQUIRED = COLUMNS.slice(0, 3);
const LIKE_AN_EXPIRY = /expir|until|validt|^ends?(at|on|date|time)?$/;

/** Without the spaces, also invisible ones, that stray around it. */
export function textIn(cell: Cell | undefined): string {
  const text = (typeof cell === 'object' ? cell.text : (cell ?? '')).trim();
  return /^[\u200B\u2060]|[\u200B\u2060]$/.test(text) ? textIn(text.replace(/[\u200B\u2060]/g, '')) : text;
}

function simplified(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function columnOf(cell: Cell | undefined): Column | undefined {
  const name = simplified(textIn(cell));
  return COLUMNS.find((column) => column.toLowerCase() === name);
}

export function isHeader(cells: Line['cells']): boolean {
  const columns = cells.map(columnOf);
  return REQUIRED.every((column) => columns.includes(column));
}

export function headerOf({ line, cells }: Line): Header {
  const refuse = (cause: string) => new RostraError('BAD_USER_INPUT', `Line ${line}: ${cause}`);
  const at: Partial<Record<Column, number>> = {};
  const ignored: string[] = [];
  for (const [index, cell] of cells.entries()) {
    const column = columnOf(cell);
    if (column && column in at) throw refuse(`The header has the column ${column} twice.`);
    if (column) at[column] = index;
    else if (textIn(cell)) ignored.push(textIn(cell));
  }
  // To pass over such a column would give for ever what was meant to end.
  const likely = ignored.find(
    (name) => LIKE_AN_EXPIRY.test(simplified(name)) || didYouMean(simplified(name), ['expiresat']),
  );
  if (at.expiresAt === undefined && likely !== undefined) {
    throw refuse(
      `The column ${quote(likely)} looks like an expiry. Name it expiresAt, or add an empty column of that name.`,
    );
  }
  return { at, width: cells.length, ignored };
}

/** Names what the likeliest of these rows lacks. */
export function noHeader(candidates: readonly Line[]): RostraError {
  const known = ({ cells }: Line) => new Set(cells.map(columnOf).filter(Boolean));
  const [best] = candidates.toSorted((a, b) => known(b).size - known(a).size);
  const wanted = 'A roster needs a header with the columns assignable, role and on, and may have expiresAt.';
  if (best === undefined || known(best).size === 0) return new RostraError('BAD_USER_INPUT', wanted);
  const lacking = REQUIRED.filter((column) => !known(best).has(column)).join(' and ');
  const found = listSome(best.cells.map(textIn).filter(Boolean).map(quote), 10);
  return new RostraError('BAD_USER_INPUT', `Line ${best.line} has ${found}, but lacks ${lacking}. ${wanted}`);
}
