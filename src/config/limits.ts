import { RostraError } from '../model/errors.js';
import { MAX_YAML_DEPTH } from '../policy/yaml/compose.js';

export const MAX_BYTES = 8 * 1024 * 1024;
export const MAX_DEPTH = MAX_YAML_DEPTH;
/**
 * The most that a document's aliases may expand to, counted in characters plus `NODE_OVERHEAD` for each node.
 */
export const MAX_ALIAS_EXPANSION = 10_000_000;
export const NODE_OVERHEAD = 10;

export function tooLarge(name: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${name} is larger than the editor's limit of 8 MiB.`);
}

export function tooDeep(name: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${name} is nested more than ${MAX_DEPTH} levels deep.`);
}
