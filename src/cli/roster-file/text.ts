import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { badInput, quote, type RostraError } from '../../model/errors.js';
import { decodeText, detectEncoding } from '../../policy/decode-text.js';
import type { InputFile } from '../files.js';
import { MAX_FILE_BYTES, MAX_ROW_LENGTH, limitSize, tooLarge } from './limits.js';

function encodingError(cause: string): RostraError {
  return badInput(`${cause} Save it as CSV in UTF-8, or name its encoding with --encoding.`);
}

/** Decodes the input piece by piece, as `decodeText` does for a whole file. Every line end becomes `\n`. */
export async function* decodeInput(
  input: InputFile,
  given: string | undefined,
  notes: string[],
): AsyncGenerator<string, void> {
  const detected = detectEncoding(input.head);
  const encoding = detected ?? given;
  let endedInReturn = false;
  const bytes = limitSize(input.bytes, 'The file', MAX_FILE_BYTES);
  const pieces = encoding ? decodeAs(encoding, bytes) : decodeUtf8OrWindows1252(bytes, notes);
  for await (const piece of pieces) {
    if (piece === '') continue;
    if (piece.includes('\0')) throw encodingError('The file is damaged, or is not text.');
    yield (endedInReturn ? piece.replace(/^\n/, '') : piece).replace(/\r\n?/g, '\n');
    endedInReturn = piece.endsWith('\r');
  }
}

function createDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw badInput(`${quote(encoding)} is not an encoding, such as windows-1250 or shift_jis.`);
  }
}

async function* decodeAs(encoding: string, bytes: AsyncIterable<Buffer>): AsyncGenerator<string, void> {
  const decoder = createDecoder(encoding);
  const decode = (chunk?: Buffer): string => {
    try {
      const text = decoder.decode(chunk, { stream: chunk !== undefined });
      if (decoder.encoding !== 'windows-1252') return text;
      // Some Node versions decode "windows-1252" as Latin-1, which differs in this range.
      return text.replace(/[\x80-\x9F]/g, (character) => decodeText(Buffer.from(character, 'latin1')));
    } catch {
      throw encodingError(`The file is damaged, or is not all in ${decoder.encoding}.`);
    }
  };
  for await (const chunk of bytes) yield decode(chunk);
  yield decode();
}

/**
 * Decodes text that is in UTF-8 or Windows-1252. The first line with a non-ASCII byte decides which, and
 * every later line must agree.
 */
async function* decodeUtf8OrWindows1252(
  bytes: AsyncIterable<Buffer>,
  notes: string[],
): AsyncGenerator<string, void> {
  let isUnicode: boolean | undefined;
  let lines = 0;
  const decodeLine = (raw: string, index: number): string => {
    const line = Buffer.from(raw, 'latin1');
    if (isAscii(line)) return raw;
    if (isUnicode === undefined && !isUtf8(line))
      notes.push('The file is not UTF-8, so it was read as Windows-1252. --encoding names another.');
    if ((isUnicode ??= isUtf8(line)) !== isUtf8(line))
      throw encodingError(`The file mixes UTF-8 with another encoding, at line ${lines + index + 1}.`);
    // Accented letters are scattered in Western text. A run of four such bytes suggests Cyrillic, Greek,
    // Chinese or another script.
    if (!isUnicode && /[\x80-\x9F\xA1-\xFF]{4}/.test(raw))
      throw encodingError(`Line ${lines + index + 1} is not UTF-8, and does not look like Windows-1252.`);
    try {
      return decodeText(line);
    } catch {
      throw encodingError(`The file is damaged, or in an unknown encoding, at line ${lines + index + 1}.`);
    }
  };
  const decode = (piece: Buffer): string => {
    const raw = piece.toString('latin1').split(/\r\n?|\n/);
    const isPlain = isAscii(piece) || (isUnicode && isUtf8(piece));
    const text = isPlain ? piece.toString() : raw.map(decodeLine).join('\n');
    lines += raw.length - 1;
    return text;
  };

  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const all = Buffer.concat([rest, chunk]);
    // A carriage return at the very end is held back, because its line feed may be in the next chunk.
    const end = Math.max(all.lastIndexOf('\n'), all.subarray(0, -1).lastIndexOf('\r')) + 1;
    rest = all.subarray(end);
    if (rest.length > MAX_ROW_LENGTH) throw tooLarge(`Line ${lines + 1}`, MAX_ROW_LENGTH);
    yield decode(all.subarray(0, end));
  }
  yield decode(rest);
}
