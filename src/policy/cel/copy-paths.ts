import { RostraError } from '../../model/errors.js';
import type { JsonObject, JsonValue } from '../../model/json.js';
import { EvaluationFailure, CostMeter } from './cost-meter.js';
import { isList, isMap, listItems, listKeys, readMember } from './values.js';
import { setOwn } from '../plain-objects.js';
import { formatPath, type PolicyPath } from '../policy-error.js';

type Paths = readonly (readonly string[])[];

const MAX_DEPTH = 32;

/**
 * Copies only the given paths (a condition's `reads`) out of any object. The result is JSON on which a
 * condition has the same result as on the object itself. An empty path copies the whole object. A `Date`
 * becomes ISO text, and a bigint past 2^53 becomes its digits.
 *
 * Throws `BAD_USER_INPUT` for a path that cannot be read, or that ends at a class instance. Leaving that path
 * out would make `has()` false, or let a stored attribute take its place. Either could allow something
 * wrongly.
 */
export function copyPaths(source: object | null | undefined, paths: Paths): JsonObject {
  if (source === null || source === undefined || paths.length === 0) return {};
  return withReadErrors([], () => copyValue(source, paths, [], new CostMeter())) as JsonObject;
}

function copyValue(value: unknown, paths: Paths, at: PolicyPath, meter: CostMeter): JsonValue {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value as JsonValue;
  if (at.length > MAX_DEPTH)
    throw new EvaluationFailure(`It has a cycle, or is nested more than ${MAX_DEPTH} levels deep.`);
  const whole = paths.some((path) => path.length === 0);
  if (value instanceof Date) return value.toISOString();
  if (!whole && Array.isArray(value)) return [];
  if (whole && isList(value)) {
    return (listItems(value, meter) ?? []).map((item, index) => copyValue(item, [[]], [...at, index], meter));
  }
  if (whole && !isMap(value))
    throw new EvaluationFailure('It is an instance of a class. Name its fields, or pass plain data.');

  const result: JsonObject = {};
  for (const key of whole
    ? (listKeys(value, meter) as string[])
    : new Set(paths.map(([first = '']) => first))) {
    withReadErrors([...at, key], () => {
      const child = readMember(value, key);
      const below = whole ? [[]] : paths.filter(([first]) => first === key).map((path) => path.slice(1));
      if (child !== undefined) setOwn(result, key, copyValue(child, below, [...at, key], meter));
    });
  }
  return result;
}

/** Runs `read`, and turns whatever it throws into a `BAD_USER_INPUT` that names the path. */
function withReadErrors<Result>(at: PolicyPath, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof RostraError) throw cause;
    const what = at.length === 0 ? 'a whole object' : formatPath(at.slice(0, 8));
    const why = cause instanceof EvaluationFailure ? cause.message : 'Reading it failed.';
    throw new RostraError('BAD_USER_INPUT', `A condition names ${what}, which cannot be copied. ${why}`, {
      cause,
    });
  }
}
