import { RostraError } from '../../model/errors.js';

const MIB = 2 ** 20;

export const MAX_FILE_BYTES: number = 1024 * MIB;
export const MAX_ROW_LENGTH: number = MIB;
/** A workbook is held in memory as a whole, because it is a zip file, whose index is at the end. */
export const MAX_WORKBOOK_BYTES: number = 100 * MIB;
/** This limit and the next two apply to parts of a workbook after decompression. */
export const MAX_SHEET_BYTES: number = 1024 * MIB;
export const MAX_SHARED_STRINGS_BYTES: number = 256 * MIB;
export const MAX_INDEX_BYTES: number = 16 * MIB;
/** The number of lines of titles and remarks that may come before the header. */
export const MAX_TITLE_LINES = 100;

export function tooLarge(what: string, bytes: number): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what} is larger than the limit of ${bytes / MIB} MiB.`);
}

/** Passes the bytes on, and throws `LIMIT_EXCEEDED` as soon as there are more than `maxBytes`. */
export async function* limitSize(
  bytes: AsyncIterable<Buffer>,
  what: string,
  maxBytes: number,
): AsyncGenerator<Buffer, void> {
  let length = 0;
  for await (const chunk of bytes) {
    if ((length += chunk.length) > maxBytes) throw tooLarge(what, maxBytes);
    yield chunk;
  }
}
