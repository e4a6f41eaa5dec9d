import { RostraError } from '../model/errors.js';

export const MAX_BYTES = 8 * 1024 * 1024;
export const MAX_DEPTH = 100;
/** What a document's aliases may weigh when written out: their characters, and `NODE_WEIGHT` for each node. */
export const MAX_WEIGHT = 10_000_000;
export const NODE_WEIGHT = 10;

export function tooLarge(name: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${name} is larger than the editor's limit of 8 MiB.`);
}

export function tooDeep(name: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${name} nests deeper than the limit of ${MAX_DEPTH} levels.`);
}
