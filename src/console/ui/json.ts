import { isObject } from '../../model/json.js';

/** The JSON object that someone typed into the field with this label; undefined when they typed nothing. */
export function objectOf(text: string | undefined, label: string): Record<string, unknown> | undefined {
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
