import { createHash } from 'node:crypto';
import { RostraError } from '../../model/errors.js';
import { FORMAT, VERSION, type BackupHeader } from './format.js';

/** The start of a table, or some of its rows as lines of JSON. */
export type Part = { readonly table: string } | { readonly rows: readonly string[] };

export interface Backup {
  readonly header: BackupHeader;
  /**
   * The rest of the file. The iterator throws at its end if the file was cut or changed, so commit nothing
   * before then.
   */
  readonly parts: AsyncIterator<Part, void>;
}

const NEWLINE = 0x0a;
const MAX_LINE_BYTES = 256 * 2 ** 20;
const MAX_HEADER_BYTES = 4096;
const PART_LENGTH = 2 ** 20;

export function damaged(cause: string): RostraError {
  return new RostraError('BAD_USER_INPUT', `The backup is damaged: ${cause}.`);
}

function notABackup(): RostraError {
  return new RostraError('BAD_USER_INPUT', 'This is not a file that "rostra backup" wrote.');
}

/** Reads as far as the header, and refuses a format that it does not know. */
export async function readBackup(bytes: AsyncIterable<Buffer>): Promise<Backup> {
  const batches = readLines(bytes);
  const first = await batches.next();
  const [line = '', ...rest] = first.value ?? [];
  const header = tryParseJson(line) as Partial<BackupHeader> | undefined;
  if (header?.format !== FORMAT || !Number.isInteger(header.version)) throw notABackup();
  if (header.version !== VERSION) {
    throw new RostraError(
      'BAD_USER_INPUT',
      `The backup has format ${header.version}, and this version of Rostra reads format ${VERSION}. Upgrade Rostra.`,
    );
  }
  if (!/^\d{1,18}$/.test(String(header.lastActivityId))) throw damaged('its first line is incomplete');
  const body = async function* (): AsyncGenerator<string[]> {
    yield rest;
    yield* batches;
  };
  return { header: header as BackupHeader, parts: readParts(line, body()) };
}

async function* readParts(headerLine: string, body: AsyncIterable<string[]>): AsyncGenerator<Part, void> {
  const hash = createHash('sha256').update(`${headerLine}\n`);
  let rows: string[] = [];
  let length = 0;
  let ended = false;
  for await (const lines of body) {
    for (const line of lines) {
      if (ended) throw damaged('something follows its end');
      const isRow = line.startsWith('{');
      if (rows.length > 0 && (!isRow || length > PART_LENGTH)) {
        yield { rows };
        [rows, length] = [[], 0];
      }
      if (isRow) {
        rows.push(line);
        length += line.length;
      } else {
        const marker = tryParseJson(line);
        const [kind, value] = Array.isArray(marker) ? (marker as unknown[]) : [];
        ended = kind === 'end';
        if (ended && value !== hash.copy().digest('hex')) throw damaged('its checksum does not match');
        if (kind === 'table') yield { table: String(value) };
        else if (!ended) throw damaged('a line is neither a row nor a marker');
      }
      hash.update(`${line}\n`);
    }
  }
  if (!ended) throw damaged('it is cut short');
}

/** Yields complete lines, in batches. If the last line has no line end, the file was cut short. */
async function* readLines(bytes: AsyncIterable<Buffer>): AsyncGenerator<string[], void> {
  let pending: Buffer[] = [];
  let length = 0;
  let started = false;
  for await (const chunk of bytes) {
    const end = chunk.lastIndexOf(NEWLINE);
    if (end >= 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)])
        .toString()
        .split(/\r?\n|\r$/)
        .filter(Boolean);
      [pending, length, started] = [[], 0, true];
    }
    pending.push(chunk.subarray(end + 1));
    length += chunk.length - end - 1;
    if (!started && length > MAX_HEADER_BYTES) throw notABackup();
    if (length > MAX_LINE_BYTES) throw damaged(`a line is longer than ${MAX_LINE_BYTES} bytes`);
  }
  if (started && length > 0) throw damaged('it is cut short');
}

function tryParseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
