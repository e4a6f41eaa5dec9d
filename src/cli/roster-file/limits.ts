import { RostraError } from '../../model/errors.js';

const MIB = 2 ** 20;

export const MAX_FILE_BYTES: number = 1024 * MIB;
export const MAX_ROW_LENGTH: number = MIB;
/** A workbook is a zip, whose index is at its end, so it is held whole. */
export const MAX_WORKBOOK_BYTES: number = 100 * MIB;
/** These three are sizes after expansion. */
export const MAX_SHEET_BYTES: number = 1024 * MIB;
export const MAX_SHARED_TEXT_BYTES: number = 256 * MIB;
export const MAX_INDEX_BYTES: number = 16 * MIB;
/** How many lines of titles and remarks may stand above the header. */
export const MAX_TITLE_LINES = 100;

export function tooLarge(what: string, bytes: number): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what} is larger than the limit of ${bytes / MIB} MiB.`);
}
