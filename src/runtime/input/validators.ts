import { z } from 'zod';
import { RostraError, badInput, quote, undefinedKey } from '../../model/errors.js';
import { isObject, type JsonObject } from '../../model/json.js';
import { requireWithin, type Limits } from '../../model/limits.js';
import { textProblem } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import { formatPath } from '../../policy/policy-error.js';
import { Items } from './items.js';

/** PostgreSQL stores neither a NUL nor a lone surrogate. */
const UNSTORABLE = /[\0\p{Cs}]/u;
const MAX_JSON_DEPTH = 64;

/** The message for a key that an input does not have, with the nearest one that it has. */
export function unknownKey(key: string, known: readonly string[]): string {
  return `Unknown key ${quote(key)}.${didYouMean(key, known) || ` The keys are ${known.join(', ')}.`}`;
}

/** An object that refuses keys it does not know: a misspelt filter must not widen a call. */
export function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? unknownKey(issue.keys[0] ?? '', Object.keys(shape)) : undefined,
  });
}

/** Validates an input, and throws `BAD_USER_INPUT` with a sentence for each of its first five problems. */
export function parse<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const sentences = result.error.issues
    .slice(0, 5)
    .map(
      ({ path, message }) =>
        `${path.length > 0 ? `${formatPath(path as (string | number)[])}: ` : ''}${message}`,
    );
  throw badInput(sentences.map((sentence) => sentence.replace(/(?<![.?])$/, '.')).join(' '));
}

/** A validator for a string. `findProblem` returns what is wrong with it, or undefined. */
export function checked(findProblem: (text: string) => string | undefined): z.ZodString {
  return z.string().check((context) => {
    const problem = findProblem(context.value);
    if (problem)
      context.issues.push({
        code: 'custom',
        input: context.value,
        message: `${quote(context.value)} ${problem}`,
      });
  });
}

/** A name to look up, or a short label. */
export const shortText: z.ZodString = checked((text) => textProblem(text, 255));

/** Free text that PostgreSQL can store. Unlike a name, it may be empty and may hold line breaks. */
export function longText(maxLength: number): z.ZodString {
  return checked((text) =>
    text.length > maxLength
      ? `is longer than ${maxLength} characters`
      : UNSTORABLE.test(text)
        ? 'has a NUL or a lone surrogate'
        : undefined,
  );
}

export const instant: z.ZodType<Date> = z
  .union([z.date(), z.iso.datetime({ offset: true }).transform((text) => new Date(text))], {
    error: 'Expected a Date, or RFC 3339 text with an offset, such as "2030-01-31T12:00:00Z"',
  })
  .refine(
    (date) => date.getUTCFullYear() >= 1900 && date.getUTCFullYear() <= 9999,
    'The year must be from 1900 to 9999',
  );

/** Any object, neither copied nor inspected. It is for conditions, which read only the paths that they name. */
export const anyObject: z.ZodType<object> = z.custom<object>(isObject, 'Expected an object');

/** An object to store. It is copied, so a later change to the caller's object has no effect. */
export function storedJson(limits: Limits): z.ZodType<JsonObject> {
  return anyObject.transform((value) => {
    const budget = { values: limits.attributeBytes };
    requireStorable(value, 0, budget);
    const text = JSON.stringify(value);
    requireWithin(limits, 'attributeBytes', Buffer.byteLength(text), 'The size of the JSON in bytes');
    const copy: unknown = JSON.parse(text);
    if (!isObject(copy)) throw badInput('Expected a JSON object.');
    return copy as JsonObject;
  });
}

function requireStorable(value: unknown, depth: number, budget: { values: number }): void {
  if (depth > MAX_JSON_DEPTH)
    throw new RostraError('LIMIT_EXCEEDED', `The JSON nests deeper than ${MAX_JSON_DEPTH} levels.`);
  if (budget.values-- < 0)
    throw new RostraError('LIMIT_EXCEEDED', 'The JSON is larger than the attributeBytes limit.');
  if (typeof value === 'string' && UNSTORABLE.test(value))
    throw badInput('The JSON has a NUL or a lone surrogate.');
  if (typeof value === 'number' && !Number.isFinite(value))
    throw badInput(`JSON cannot hold the number ${value}.`);
  if (
    ['bigint', 'function', 'symbol'].includes(typeof value) ||
    value instanceof Map ||
    value instanceof Set
  ) {
    throw badInput(`JSON cannot hold ${typeof value === 'object' ? 'a Map or a Set' : quote(value)}.`);
  }
  if (typeof value !== 'object' || value === null) return;
  for (const [key, part] of Object.entries(value)) {
    if (UNSTORABLE.test(key)) throw badInput('The JSON has a NUL or a lone surrogate.');
    requireStorable(part, depth + 1, budget);
  }
}

/** Makes a field optional. Where it is left out or null, it has this value. */
export function withDefault<Value>(schema: z.ZodType<Value>, fallback: NoInfer<Value>): z.ZodType<Value> {
  return schema.nullish().transform((value) => value ?? fallback);
}

/**
 * Refuses an object in which one of these keys is present but undefined. Leaving such a key out widens a removal,
 * so a variable that happens to be undefined must not do the same.
 */
export function neverUndefined<Value>(keys: readonly string[], schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((input) => {
    const key = keys.find((key) => isObject(input) && key in input && input[key] === undefined);
    if (key !== undefined) throw undefinedKey(key);
    return input;
  }, schema);
}

/** Treats an input that was left out as an empty object. */
export function optionalInput<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((input) => (input === undefined ? {} : input), schema);
}

/** The inputs of a bulk call: a list within the `batch` limit. An error names the index of its item. */
export function bulk<Item>(limits: Limits, schema: z.ZodType<Item>): z.ZodType<Items<Item>> {
  return z.unknown().transform((inputs) => {
    requireList(inputs, limits);
    const parsed = new Items([...inputs], true).map((input) => parse(schema, input));
    return new Items(parsed, true);
  });
}

/** Returns which of these keys the input has, and throws unless it has exactly one. */
export function exactlyOne<Key extends string>(input: Partial<Record<Key, unknown>>, ...keys: Key[]): Key {
  const [given, second] = keys.filter((key) => input[key] != null);
  if (given === undefined || second !== undefined) throw badInput(`Give exactly one of ${keys.join(', ')}.`);
  return given;
}

/** Throws unless the inputs of a bulk call are a list within the `batch` limit. */
export function requireList(inputs: unknown, limits: Limits): asserts inputs is readonly unknown[] {
  if (!Array.isArray(inputs)) throw badInput('Expected a list of inputs.');
  requireWithin(limits, 'batch', inputs.length, 'The number of inputs');
}
