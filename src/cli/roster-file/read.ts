import { stat } from 'node:fs/promises';
import { badInput, listSome, quote } from '../../model/errors.js';
import { GLOBAL, parseRef } from '../../model/refs.js';
import type { Column, Problems } from '../../maintenance/transfer/problems.js';
import type { RosterRow } from '../../maintenance/transfer/rows.js';
import { STANDARD, openInput, type Input } from '../files.js';
import { Dates, type DateOptions } from './dates.js';
import { unescapeFormula } from './formulas.js';
import { COLUMNS, headerOf, isHeader, textIn, type Header, type Line } from './header.js';
import { MAX_FILE_BYTES, MAX_WORKBOOK_BYTES, tooLarge } from './limits.js';
import { textOf } from './text.js';

export interface FileOptions extends DateOptions {
  readonly encoding?: string | undefined;
  readonly sheet?: string | undefined;
}

export interface RosterFile {
  /** Its good rows, in batches. The others go to the problems. */
  readonly rows: AsyncIterable<RosterRow[]>;
  /** What its reader should know, once the rows have been read. */
  readonly notes: string[];
  close(): void;
}

const ZIP = '504b0304';
/** `.xls`, and any workbook with a password. */
const COMPOUND_FILE = 'd0cf11e0';

/** Reads a CSV file or a workbook as far as its header. Its content says which it is, not its name. */
export async function openRosterFile(
  path: string,
  options: FileOptions,
  problems: Problems,
): Promise<RosterFile> {
  const dates = new Dates(options);
  const input = await openInput(path);
  try {
    if (path !== STANDARD && (await stat(path)).size > MAX_FILE_BYTES) throw tooLarge(path, MAX_FILE_BYTES);
    const notes: string[] = [];
    const batches = await linesOf(input, options, notes);
    let first: Line[] = [];
    while (first.length === 0) first = (await batches.next()).value ?? [{ line: 1, cells: [] }];
    const header = headerOf(first.shift() as Line);
    if (header.ignored.length > 0) notes.push(`Ignored columns: ${listSome(header.ignored.map(quote))}.`);
    const rowsIn = (lines: Line[]) => lines.flatMap((line) => rowOf(line, header, dates, problems) ?? []);
    const rows = async function* (): AsyncGenerator<RosterRow[], void> {
      yield rowsIn(first);
      for await (const lines of batches) yield rowsIn(lines);
    };
    return { rows: rows(), notes, close: input.close };
  } catch (error) {
    input.close();
    throw error;
  }
}

async function linesOf(
  input: Input,
  options: FileOptions,
  notes: string[],
): Promise<AsyncGenerator<Line[], void>> {
  const signature = input.head.toString('hex', 0, 4);
  if (signature !== ZIP && signature !== COMPOUND_FILE) {
    if (options.sheet !== undefined) throw badInput('--sheet is for a workbook, and this file is text.');
    return (await import('./csv.js')).csvLines(textOf(input, options.encoding, notes));
  }
  const { unknownWorkbook, workbookLines } = await import('./workbook.js');
  if (signature === COMPOUND_FILE) throw unknownWorkbook();
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of input.bytes) {
    if ((length += chunk.length) > MAX_WORKBOOK_BYTES) throw tooLarge('The workbook', MAX_WORKBOOK_BYTES);
    chunks.push(chunk);
  }
  return workbookLines(Buffer.concat(chunks), options.sheet);
}

function rowOf(given: Line, { at, width }: Header, dates: Dates, problems: Problems): RosterRow | undefined {
  const { line, cells } = given;
  const before = problems.count;
  const refuse = (cause: string) =>
    void problems.add(line, null, cells.map(textIn).join(', '), badInput(cause));
  if (given.problem) return refuse(given.problem);

  const cellAt = (column: Column) => cells[at[column] ?? -1];
  const texts = COLUMNS.map((column) => {
    const cell = cellAt(column);
    if (typeof cell === 'object' && 'problem' in cell)
      problems.add(line, column, cell.text, badInput(cell.problem));
    return unescapeFormula(textIn(cell));
  });
  if (problems.count > before || given.isRemark || texts.every((text) => text === '')) return undefined;
  const [assignable = '', role = '', scope = '', expiry = ''] = texts;
  // Files that were joined repeat their header.
  if (!assignable.includes(':') && isHeader(cells)) {
    const same = JSON.stringify(headerOf(given).at) === JSON.stringify(at);
    return same ? undefined : refuse('This header differs from the first.');
  }
  if (cells.length > width && cells.slice(width).some(textIn))
    return refuse(
      `It has more cells than the header's ${width}. Name every column, and quote a cell that holds the delimiter.`,
    );

  const on = scope.toLowerCase() === GLOBAL ? GLOBAL : scope;
  problems.attempt(line, 'assignable', assignable, () => {
    if (parseRef(assignable) === GLOBAL)
      throw badInput('It must be type:id; "global" is only the root scope.');
  });
  // The type's default role is not assumed: an empty cell is more often an oversight.
  if (role === '') problems.add(line, 'role', '', badInput('Give a role.'));
  problems.attempt(line, 'on', on, () => parseRef(on));
  const cell = cellAt('expiresAt');
  const value = typeof cell === 'object' && 'serial' in cell ? cell.serial : expiry;
  const never = expiry === '' || expiry.toLowerCase() === 'never';
  const expiresAt = never ? null : problems.attempt(line, 'expiresAt', expiry, () => dates.read(value));
  return problems.count > before ? undefined : { line, assignable, role, on, expiresAt: expiresAt ?? null };
}
