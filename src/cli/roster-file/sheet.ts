import { assertDefined } from '../../model/collections.js';
import type { Cell, Line } from './header.js';
import { MAX_ROW_LENGTH, MAX_SHARED_STRINGS_BYTES, MAX_SHEET_BYTES, tooLarge } from './limits.js';
import type { XmlHandlers, Zip } from './zip.js';

export interface Workbook {
  readonly zip: Zip;
  /** True if the workbook's dates count days from 1904, as on old Macs. */
  readonly from1904: boolean;
  readonly sharedString: (index: number) => string | undefined;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const MAX_COLUMNS = 16_384;
const STRINGS_PER_BLOCK = 1024;

/** Collects the text of `<t>` and `<v>` elements, without the phonetic hints that Japanese text carries. */
class TextReader implements XmlHandlers {
  #text: string | undefined;
  #inside = false;
  #inHint = false;

  open(name: string): void {
    if (name === 'rPh') this.#inHint = true;
    this.#inside = !this.#inHint && (name === 't' || name === 'v');
    if (this.#inside) this.#text ??= '';
  }

  text(text: string): void {
    if (this.#inside && (this.#text += text).length > MAX_ROW_LENGTH)
      throw tooLarge('A cell', MAX_ROW_LENGTH);
  }

  close(name: string): void {
    if (name === 'rPh') this.#inHint = false;
    this.#inside = false;
  }

  take(): string | undefined {
    const text = this.#text;
    this.#text = undefined;
    return text?.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}

/**
 * Reads the table in which a workbook keeps each distinct string once, and returns a look-up by index. The
 * strings are held as bytes, because a million JavaScript strings take several times the memory.
 */
export async function readSharedStrings(zip: Zip, path: string): Promise<Workbook['sharedString']> {
  const blocks: { bytes: Buffer; ends: Uint32Array }[] = [];
  const texts: string[] = [];
  const pack = (): void => {
    let end = 0;
    const ends = Uint32Array.from(texts, (text) => (end += Buffer.byteLength(text)));
    const bytes = Buffer.alloc(end);
    for (const [index, text] of texts.splice(0).entries()) bytes.write(text, ends[index - 1] ?? 0);
    blocks.push({ bytes, ends });
  };
  const reader = new TextReader();
  await zip.read(path, MAX_SHARED_STRINGS_BYTES, {
    open: (name) => reader.open(name),
    text: (text) => reader.text(text),
    close(name) {
      reader.close(name);
      if (name === 'si' && texts.push(reader.take() ?? '') === STRINGS_PER_BLOCK) pack();
    },
  });
  pack();
  return (index) => {
    const block = blocks[Math.floor(index / STRINGS_PER_BLOCK)];
    const end = block?.ends[index % STRINGS_PER_BLOCK];
    return end === undefined
      ? undefined
      : block?.bytes.toString('utf8', block.ends[(index % STRINGS_PER_BLOCK) - 1] ?? 0, end);
  };
}

/**
 * Yields a sheet's rows in batches. The file lists merged ranges after its rows, so a range that spans
 * several rows is reported at the end, as a line of unreadable cells.
 */
export async function* readSheetLines(book: Workbook, path: string): AsyncGenerator<Line[], void> {
  const lines: Line[] = [];
  const reader = new TextReader();
  let line = 0;
  let cells: Cell[] = [];
  let cell = { column: -1, type: 'n', isFormula: false };
  const steps = book.zip.readInSteps(path, MAX_SHEET_BYTES, {
    open(name, { r, t = 'n', ref }) {
      if (name === 'row') {
        line = Number(r) || line + 1;
        cells = [];
        cell.column = -1;
      } else if (name === 'c') {
        cell = { column: r ? parseColumnIndex(r) : cell.column + 1, type: t, isFormula: false };
        reader.take();
      } else if (name === 'f') cell.isFormula = true;
      else if (name === 'mergeCell' && ref) lines.push(...reportMergedCells(ref));
      reader.open(name);
    },
    text: (text) => reader.text(text),
    close(name) {
      reader.close(name);
      if (name === 'row' && cells.length > 0) lines.push({ line, cells });
      if (name !== 'c' || cell.column >= MAX_COLUMNS) return;
      const value = toCell(book, cell, reader.take());
      if (value !== '') cells[cell.column] = value;
    },
  });
  while (!(await steps.next()).done) if (lines.length >= 1000) yield lines.splice(0);
  yield lines;
}

function toCell(
  book: Workbook,
  { type, isFormula }: { type: string; isFormula: boolean },
  text: string | undefined,
): Cell {
  if (isFormula && (text === undefined || (text === '' && type !== 'str')))
    return { text: '', problem: 'Its formula has no saved result. Open the workbook, and save it again.' };
  if (!text) return '';
  if (type === 's')
    return book.sharedString(Number(text)) ?? { text: '', problem: 'The workbook has lost its text.' };
  if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
  if (type === 'e') return { text, problem: 'Its formula has failed.' };
  return type === 'n' ? { text, serial: Number(text) + (book.from1904 ? DAYS_FROM_1900_TO_1904 : 0) } : text;
}

/** Returns the column of a cell reference: 0 for `A7`, and 26 for `AA7`. */
function parseColumnIndex(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/**
 * Reports a range that is merged over several rows as unreadable. Only its first row holds the value, so a
 * merged expiry would read as "no expiry" in the other rows.
 */
function reportMergedCells(range: string): Line[] {
  const [, from, top, to, bottom] = /^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$/i.exec(range) ?? [];
  if (top === bottom) return [];
  const cell = { text: range, problem: 'These cells are merged. Unmerge them, and fill in each.' };
  const cells = new Array<Cell>(parseColumnIndex(assertDefined(to)) + 1).fill(
    cell,
    parseColumnIndex(assertDefined(from)),
  );
  return [{ line: Number(top), cells, isSupplement: true }];
}
