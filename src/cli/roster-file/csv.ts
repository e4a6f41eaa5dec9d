import { finished } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { isHeader, missingHeaderError, type Line } from './header.js';
import { MAX_ROW_LENGTH, MAX_TITLE_LINES } from './limits.js';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_LENGTH = 65_536;
const BATCH_SIZE = 1000;

function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: MAX_ROW_LENGTH,
    // Tab-separated text is not trimmed here, because its delimiter is white space too.
    trim: delimiter !== '\t',
  };
}

/**
 * Yields the lines of CSV text in batches, starting with the header. The delimiter is detected from the
 * header.
 */
export async function* readCsvLines(text: AsyncGenerator<string, void>): AsyncGenerator<Line[], void> {
  let head = '';
  while (head.length < HEAD_LENGTH) {
    const { value, done } = await text.next();
    if (done) break;
    head += value;
  }
  const { delimiter, offset, line: first } = findHeader(head);
  const body = async function* (): AsyncGenerator<string> {
    yield head.slice(offset);
    yield* text;
  };

  let line = first;
  const batch: Line[] = [];
  // Records are collected as they are parsed, because a stream that fails drops the records that it has
  // buffered.
  const parser = parse(parserOptions(delimiter)).on('data', (cells: string[]) => {
    const continuationLines = cells
      .filter((cell) => cell.includes('\n'))
      .flatMap((cell) => cell.split('\n').slice(1));
    const containsRows = continuationLines.some(
      (part) => part.split(delimiter).length > 2 && /\w:\S/.test(part),
    );
    batch.push({
      line,
      cells,
      problem: containsRows ? 'A quote here is not closed, and takes in the next rows.' : undefined,
    });
    line += 1 + continuationLines.length;
  });
  let failure: unknown;
  parser.on('error', (error) => (failure = error));
  for await (const piece of body()) {
    await new Promise((resolve) => parser.write(piece, resolve));
    await setImmediate();
    if (failure) break;
    if (batch.length >= BATCH_SIZE) yield batch.splice(0);
  }
  if (!failure) await finished(parser.end()).catch(() => undefined);
  if (failure && !(failure instanceof CsvError)) throw failure;
  if (failure instanceof CsvError) {
    const cause =
      failure.code === 'CSV_MAX_RECORD_SIZE'
        ? 'This row is longer than 1 MiB, or a quote in it is not closed'
        : 'A quote here is misplaced or not closed';
    batch.push({ line, cells: [], problem: `${cause}, so the rest of the file was not read.` });
  }
  yield batch;
}

function findHeader(head: string): { delimiter: string; offset: number; line: number } {
  const candidates: Line[] = [];
  let offset = 0;
  for (const [index, text] of head.split('\n', MAX_TITLE_LINES + 1).entries()) {
    for (const delimiter of text.trim() === '' ? [] : DELIMITERS) {
      const cells = parseFirstRecord(head.slice(offset, offset + HEAD_LENGTH), delimiter);
      if (isHeader(cells)) return { delimiter, offset, line: index + 1 };
      candidates.push({ line: index + 1, cells });
    }
    offset += text.length + 1;
  }
  throw missingHeaderError(candidates);
}

function parseFirstRecord(text: string, delimiter: string): string[] {
  try {
    return parseAll(text, { ...parserOptions(delimiter), to: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}
