import { isObject } from '../../../model/json.js';
import { formatPath, type PolicyPath } from '../../../policy/policy-error.js';

function formatValue(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}

function hasFields(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !(value instanceof Date);
}

/**
 * Describes the first difference between a result and what is expected, or returns undefined. An object may
 * have more keys than expected. A list must match item by item.
 */
export function findMismatch(
  actual: unknown,
  expected: unknown,
  path: PolicyPath = ['result'],
): string | undefined {
  if (Array.isArray(expected) && Array.isArray(actual) && actual.length === expected.length) {
    return expected.map((item, index) => findMismatch(actual[index], item, [...path, index])).find(Boolean);
  }
  if (hasFields(expected) && hasFields(actual)) {
    return Object.entries(expected)
      .map(([key, item]) => findMismatch(actual[key], item, [...path, key]))
      .find(Boolean);
  }
  const same =
    actual instanceof Date && typeof expected === 'string'
      ? Date.parse(expected) === actual.getTime()
      : actual === expected;
  return same
    ? undefined
    : `Expected ${formatPath(path)} to be ${formatValue(expected)}, but found ${formatValue(actual)}.`;
}
