import { RostraError } from '../../model/errors.js';
import type { ServerLimits } from './defaults.js';

/** A refusal that names the limit, and so the setting. */
export function limitExceeded(limits: ServerLimits, limit: keyof ServerLimits, what: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what}; the ${limit} limit is ${limits[limit]}.`);
}

/** Code that reads a value calls itself for each level, so the levels must fit on the stack. */
export const MAX_NESTING = 100;

export function nestedTooDeeply(what: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${what} nests deeper than ${MAX_NESTING} levels.`);
}

/** How many values some JSON holds. Throws if it nests too deeply. */
export function measureJson(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (depth >= MAX_NESTING) throw nestedTooDeeply('The JSON');
  let size = 1;
  for (const part of Object.values(value)) size += measureJson(part, depth + 1);
  return size;
}
