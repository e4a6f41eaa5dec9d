import { InvalidArgumentError } from 'commander';
import { isObject } from '../model/json.js';

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It is a whole number.');
  return Number(text);
}

export function jsonObject(text: string): object {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It is a JSON object: ${(error as Error).message}`);
  }
  if (isObject(value)) return value;
  throw new InvalidArgumentError('It is a JSON object, such as {"amount": 40}.');
}

/** For an option that may be given several times. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
