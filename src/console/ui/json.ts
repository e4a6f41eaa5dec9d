import { isObject } from '../../model/json.js';

/**
 * Parses the JSON object in a text field, or returns undefined if it is empty. Errors name the field by
 * `label`.
 */
export function parseJsonField(text: string | undefined, label: string): Record<string, unknown> | undefined {
  if (!text?.trim()) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Error(`${label} is not JSON: ${(error as Error).message}`, { cause: error });
  }
  if (isObject(value)) return value;
  throw new Error(`${label} must be a JSON object, such as {"amount": 100}.`);
}
