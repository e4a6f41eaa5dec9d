import { InvalidArgumentError, Option, type Command } from 'commander';
import { isObject } from '../model/json.js';

export function parseWholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It is a whole number.');
  return Number(text);
}

export function parseJsonObject(text: string): object {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It is a JSON object: ${(error as Error).message}`);
  }
  if (isObject(value)) return value;
  throw new InvalidArgumentError('It is a JSON object, such as {"amount": 40}.');
}

/** Collects the values of an option that may be given several times. */
export function collectRepeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function wholeNumberBetween(min: number, max = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

/**
 * Refuses an empty value, which more likely comes from an unset shell variable than from a wish to turn a
 * check off.
 */
function parseNonEmpty(value: string): string {
  if (value.trim() === '') throw new InvalidArgumentError('It is empty.');
  return value;
}

export function parseBoolean(value: string): boolean {
  if (/^(true|on|yes|1)$/i.test(value)) return true;
  if (/^(false|off|no|0)$/i.test(value)) return false;
  throw new InvalidArgumentError('Expected true or false.');
}

export function parseList(value: string): string[] {
  return value.split(/[\s,]+/).filter((item) => item !== '');
}

/** Makes an option that can also be set in the environment: `--pool-size` as `ROSTRA_POOL_SIZE`. */
export function envOption(
  usage: string,
  help: string,
  parse: (text: string) => unknown = parseNonEmpty,
): Option {
  const option = new Option(usage, help).argParser(parse);
  return option.env(`ROSTRA_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/** Reports wrong usage: it prints the message and ends the command with exit code 2. */
export function failUsage(command: Command, message: string): never {
  return command.error(message, { exitCode: 2 });
}
