import { posix } from 'node:path';
import { RostraError, badInput, listSome, quote } from '../../model/errors.js';
import { isHeader, missingHeaderError, type Line } from './header.js';
import { MAX_INDEX_BYTES, MAX_TITLE_LINES } from './limits.js';
import { readSharedStrings, readSheetLines, type Workbook } from './sheet.js';
import { Zip } from './zip.js';

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

export function unsupportedWorkbookError(): RostraError {
  return badInput(
    'This kind of file cannot be read. Save it as CSV, or as an Excel workbook (.xlsx) without a password.',
  );
}

/** Finds the sheet that holds the roster, and yields its lines in batches, starting with the header. */
export async function* readWorkbookLines(
  bytes: Buffer,
  wanted: string | undefined,
): AsyncGenerator<Line[], void> {
  const [book, sheets] = await openWorkbook(await Zip.open(bytes));
  const names = (some: readonly Sheet[]) =>
    listSome(
      some.map(({ name }) => quote(name)),
      20,
    );
  const eligible = sheets.filter(({ name, hidden }) =>
    wanted === undefined ? !hidden : name.toLowerCase() === wanted.toLowerCase(),
  );
  if (wanted !== undefined && eligible.length === 0)
    throw new RostraError(
      'NOT_FOUND',
      `There is no sheet ${quote(wanted)}. The sheets are ${names(sheets)}.`,
    );

  const candidates: Line[] = [];
  const rosters: (Sheet & { header: Line })[] = [];
  for (const sheet of eligible) {
    const top = await readFirstLines(book, sheet);
    const header = top.find(({ cells }) => isHeader(cells));
    if (header) rosters.push({ ...sheet, header });
    else candidates.push(...top);
  }
  const [roster, second] = rosters;
  if (roster === undefined) throw missingHeaderError(candidates);
  if (second) throw badInput(`The sheets ${names(rosters)} each hold a roster. Choose one with --sheet.`);
  for await (const lines of readSheetLines(book, roster.path))
    yield lines.filter(({ line }) => line >= roster.header.line);
}

async function readFirstLines(book: Workbook, { path }: Sheet): Promise<Line[]> {
  const top: Line[] = [];
  for await (const lines of readSheetLines(book, path)) {
    for (const line of lines) if (top.push(line) > MAX_TITLE_LINES) return top;
  }
  return top;
}

async function openWorkbook(zip: Zip): Promise<[Workbook, Sheet[]]> {
  const main = (await readRelationships(zip, '')).find(({ type }) => type === 'officeDocument')?.path;
  if (!main?.endsWith('.xml')) throw unsupportedWorkbookError();
  const relations = await readRelationships(zip, main);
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
  if (sheets.length === 0) throw unsupportedWorkbookError();
  const shared = relations.find(({ type }) => type === 'sharedStrings')?.path;
  const sharedString = shared && zip.has(shared) ? await readSharedStrings(zip, shared) : () => undefined;
  return [{ zip, from1904, sharedString }, sheets];
}

/** Lists the parts of the zip file that `part` refers to. The part `''` stands for the file itself. */
async function readRelationships(
  zip: Zip,
  part: string,
): Promise<{ id: string; type: string; path: string }[]> {
  const folder = posix.dirname(part);
  const index = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  if (!zip.has(index)) throw unsupportedWorkbookError();
  const relations: { id: string; type: string; path: string }[] = [];
  await zip.read(index, MAX_INDEX_BYTES, {
    open(name, { Id: id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      relations.push({ id, type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return relations;
}
