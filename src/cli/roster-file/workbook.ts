import { posix } from 'node:path';
import { RostraError, listSome, quote } from '../../model/errors.js';
import { isHeader, noHeader, type Line } from './header.js';
import { MAX_INDEX_BYTES, MAX_TITLE_LINES } from './limits.js';
import { readSharedText, sheetLines, type Book } from './sheet.js';
import { Zip } from './zip.js';

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

export function unknownWorkbook(): RostraError {
  return new RostraError(
    'BAD_USER_INPUT',
    'This kind of file cannot be read. Save it as CSV, or as an Excel workbook (.xlsx) without a password.',
  );
}

/** The lines of the sheet that holds the roster, in batches, from its header on. */
export async function* workbookLines(
  bytes: Buffer,
  wanted: string | undefined,
): AsyncGenerator<Line[], void> {
  const [book, sheets] = await openBook(await Zip.open(bytes));
  const names = (some: readonly Sheet[]) =>
    listSome(
      some.map(({ name }) => quote(name)),
      20,
    );
  const offered = sheets.filter(({ name, hidden }) =>
    wanted === undefined ? !hidden : name.toLowerCase() === wanted.toLowerCase(),
  );
  if (wanted !== undefined && offered.length === 0)
    throw new RostraError(
      'NOT_FOUND',
      `There is no sheet ${quote(wanted)}. The sheets are ${names(sheets)}.`,
    );

  const candidates: Line[] = [];
  const rosters: (Sheet & { header: Line })[] = [];
  for (const sheet of offered) {
    const top = await topOf(book, sheet);
    const header = top.find(({ cells }) => isHeader(cells));
    if (header) rosters.push({ ...sheet, header });
    else candidates.push(...top);
  }
  const [roster, second] = rosters;
  if (roster === undefined) throw noHeader(candidates);
  if (second)
    throw new RostraError(
      'BAD_USER_INPUT',
      `The sheets ${names(rosters)} each hold a roster. Choose one with --sheet.`,
    );
  for await (const lines of sheetLines(book, roster.path))
    yield lines.filter(({ line }) => line >= roster.header.line);
}

async function topOf(book: Book, { path }: Sheet): Promise<Line[]> {
  const top: Line[] = [];
  for await (const lines of sheetLines(book, path)) {
    for (const line of lines) if (top.push(line) > MAX_TITLE_LINES) return top;
  }
  return top;
}

async function openBook(zip: Zip): Promise<[Book, Sheet[]]> {
  const main = (await relationsOf(zip, '')).find(({ type }) => type === 'officeDocument')?.path;
  if (!main?.endsWith('.xml')) throw unknownWorkbook();
  const relations = await relationsOf(zip, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  await zip.read(main, MAX_INDEX_BYTES, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const path = relations.find((relation) => relation.id === id && relation.type === 'worksheet')?.path;
      const hidden = (attributes.state ?? 'visible') !== 'visible';
      if (path) sheets.push({ name: attributes.name ?? '', path, hidden });
    },
  });
  if (sheets.length === 0) throw unknownWorkbook();
  const shared = relations.find(({ type }) => type === 'sharedStrings')?.path;
  const sharedText = shared && zip.has(shared) ? await readSharedText(zip, shared) : () => undefined;
  return [{ zip, from1904, sharedText }, sheets];
}

/** The parts that a part, or for `''` the whole file, refers to. */
async function relationsOf(zip: Zip, part: string): Promise<{ id: string; type: string; path: string }[]> {
  const folder = posix.dirname(part);
  const index = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  if (!zip.has(index)) throw unknownWorkbook();
  const relations: { id: string; type: string; path: string }[] = [];
  await zip.read(index, MAX_INDEX_BYTES, {
    open(name, { Id: id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      relations.push({ id, type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return relations;
}
