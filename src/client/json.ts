import { RostraError, badInput, quote } from '../model/errors.js';

/**
 * Serializes a value, and throws `BAD_USER_INPUT` if JSON would change its meaning. Plain `JSON.stringify`
 * silently turns NaN into null, and a Map into `{}`.
 */
export function exactJson(value: unknown): string {
  try {
    return JSON.stringify(value, function (this: Record<string, unknown>, key, part: unknown) {
      const given = this[key];
      if (given instanceof Date && Number.isNaN(given.getTime()))
        throw badInput('JSON cannot hold an invalid Date.');
      if (typeof part === 'number' && !Number.isFinite(part))
        throw badInput(`JSON cannot hold the number ${part}.`);
      if (part instanceof Map || part instanceof Set) throw badInput('JSON cannot hold a Map or a Set.');
      if (['bigint', 'function', 'symbol'].includes(typeof part))
        throw badInput(`JSON cannot hold ${quote(part)}.`);
      return part;
    });
  } catch (cause) {
    if (cause instanceof RostraError) throw cause;
    throw new RostraError(
      'BAD_USER_INPUT',
      'The value has a cycle or cannot be read, so it cannot be sent.',
      {
        cause,
      },
    );
  }
}
