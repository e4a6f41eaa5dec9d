import { stat } from 'node:fs/promises';
import { badInput, listSome, quote } from '../../model/errors.js';
import { GLOBAL, parseRef } from '../../model/refs.js';
import type { RosterColumn, Problems } from '../../maintenance/transfer/problems.js';
import type { RosterRow } from '../../maintenance/transfer/rows.js';
import { STDIO, openInput, type InputFile } from '../files.js';
import { ExpiryParser, type DateOptions } from './dates.js';
import { unescapeFormula } from './formulas.js';
import { COLUMNS, cellText, isHeader, parseHeader, type HeaderRow, type Line } from './header.js';
import { MAX_FILE_BYTES, MAX_WORKBOOK_BYTES, limitSize, tooLarge } from './limits.js';
import { decodeInput } from './text.js';

export interface FileOptions extends DateOptions {
  readonly encoding?: string | undefined;
  readonly sheet?: string | undefined;
}

export interface RosterFile {
  /** The valid rows, in batches. Invalid rows are added to the `Problems` instead. */
  readonly rows: AsyncIterable<RosterRow[]>;
  /** Remarks for the user. The list is complete only after all rows have been read. */
  readonly notes: string[];
  close(): void;
}

const ZIP_SIGNATURE = '504b0304';
/** An `.xls` file starts with these bytes, and so does any workbook with a password. */
const COMPOUND_FILE_SIGNATURE = 'd0cf11e0';

/**
 * Opens a CSV file or a workbook, and reads as far as its header. The format is detected from the content,
 * not the name.
 */
export async function openRosterFile(
  path: string,
  options: FileOptions,
  problems: Problems,
): Promise<RosterFile> {
  const expiries = new ExpiryParser(options);
  const input = await openInput(path);
  try {
    if (path !== STDIO && (await stat(path)).size > MAX_FILE_BYTES) throw tooLarge(path, MAX_FILE_BYTES);
    const notes: string[] = [];
    const batches = await readLines(input, options, notes);
    let first: Line[] = [];
    while (first.length === 0) first = (await batches.next()).value ?? [{ line: 1, cells: [] }];
    const header = parseHeader(first.shift() as Line);
    if (header.ignored.length > 0) notes.push(`Ignored columns: ${listSome(header.ignored.map(quote))}.`);
    const parseRows = (lines: Line[]) =>
      lines.flatMap((line) => parseRow(line, header, expiries, problems) ?? []);
    const rows = async function* (): AsyncGenerator<RosterRow[], void> {
      yield parseRows(first);
      for await (const lines of batches) yield parseRows(lines);
    };
    return { rows: rows(), notes, close: input.close };
  } catch (error) {
    input.close();
    throw error;
  }
}

async function readLines(
  input: InputFile,
  options: FileOptions,
  notes: string[],
): Promise<AsyncGenerator<Line[], void>> {
  const signature = input.head.toString('hex', 0, 4);
  if (signature !== ZIP_SIGNATURE && signature !== COMPOUND_FILE_SIGNATURE) {
    if (options.sheet !== undefined) throw badInput('--sheet is for a workbook, and this file is text.');
    return (await import('./csv.js')).readCsvLines(decodeInput(input, options.encoding, notes));
  }
  const { unsupportedWorkbookError, readWorkbookLines } = await import('./workbook.js');
  if (signature === COMPOUND_FILE_SIGNATURE) throw unsupportedWorkbookError();
  const chunks: Buffer[] = [];
  for await (const chunk of limitSize(input.bytes, 'The workbook', MAX_WORKBOOK_BYTES)) chunks.push(chunk);
  return readWorkbookLines(Buffer.concat(chunks), options.sheet);
}

function parseRow(
  given: Line,
  { columnIndex, width }: HeaderRow,
  expiries: ExpiryParser,
  problems: Problems,
): RosterRow | undefined {
  const { line, cells } = given;
  const before = problems.count;
  const refuse = (cause: string) =>
    void problems.add(line, null, cells.map(cellText).join(', '), badInput(cause));
  if (given.problem) return refuse(given.problem);

  const cellAt = (column: RosterColumn) => cells[columnIndex[column] ?? -1];
  const texts = COLUMNS.map((column) => {
    const cell = cellAt(column);
    if (typeof cell === 'object' && 'problem' in cell)
      problems.add(line, column, cell.text, badInput(cell.problem));
    return unescapeFormula(cellText(cell));
  });
  if (problems.count > before || given.isSupplement || texts.every((text) => text === '')) return undefined;
  const [assignable = '', role = '', scope = '', expiry = ''] = texts;
  // A file that was concatenated from several files repeats its header.
  if (!assignable.includes(':') && isHeader(cells)) {
    const same = JSON.stringify(parseHeader(given).columnIndex) === JSON.stringify(columnIndex);
    return same ? undefined : refuse('This header differs from the first.');
  }
  if (cells.length > width && cells.slice(width).some(cellText))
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
  const expiresAt = never ? null : problems.attempt(line, 'expiresAt', expiry, () => expiries.read(value));
  return problems.count > before ? undefined : { line, assignable, role, on, expiresAt: expiresAt ?? null };
}
