import { RostraError } from '../../model/errors.js';
import type { ServerLimits } from './defaults.js';

/** Builds a `LIMIT_EXCEEDED` error. It names the limit, so that the reader knows which setting to raise. */
export function limitExceeded(limits: ServerLimits, limit: keyof ServerLimits, what: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what}; the ${limit} limit is ${limits[limit]}.`);
}

/** Values are read by recursion, so their nesting is limited to what safely fits on the call stack. */
export const MAX_NESTING = 100;

export function nestedTooDeeply(what: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what} nests deeper than ${MAX_NESTING} levels.`);
}

/** Counts the values in some JSON. Throws `LIMIT_EXCEEDED` if it nests too deeply. */
export function measureJson(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (depth >= MAX_NESTING) throw nestedTooDeeply('The JSON');
  let size = 1;
  for (const part of Object.values(value)) size += measureJson(part, depth + 1);
  return size;
}
