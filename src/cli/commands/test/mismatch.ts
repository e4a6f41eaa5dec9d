import { isObject } from '../../../model/json.js';
import { formatPath, type Path } from '../../../policy/policy-error.js';

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}

function hasFields(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !(value instanceof Date);
}

/** The first place where a result lacks what is expected: objects may have more keys, and lists match item by item. */
export function mismatch(actual: unknown, expected: unknown, path: Path = ['result']): string | undefined {
  if (Array.isArray(expected) && Array.isArray(actual) && actual.length === expected.length) {
    return expected.map((item, index) => mismatch(actual[index], item, [...path, index])).find(Boolean);
  }
  if (hasFields(expected) && hasFields(actual)) {
    return Object.entries(expected)
      .map(([key, item]) => mismatch(actual[key], item, [...path, key]))
      .find(Boolean);
  }
  const same =
    actual instanceof Date && typeof expected === 'string'
      ? Date.parse(expected) === actual.getTime()
      : actual === expected;
  return same
    ? undefined
    : `Expected ${formatPath(path)} to be ${show(expected)}, but found ${show(actual)}.`;
}
