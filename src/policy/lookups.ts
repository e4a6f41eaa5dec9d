import { resolveLookups, type Environment } from '../model/env-lookup.js';
import { RostraError } from '../model/errors.js';
import type { Field } from './field.js';
import { isPlainObject } from './plain.js';

/** A copy of a YAML value with each `${NAME}` in its texts filled in. Keys stay as they are. */
export function withLookups(field: Field, env: Environment): unknown {
  const { value } = field;
  if (Array.isArray(value)) return field.items().map((item) => withLookups(item, env));
  if (isPlainObject(value))
    return Object.fromEntries(field.entries().map(({ name, at }) => [name, withLookups(at, env)]));
  if (typeof value !== 'string' || !value.includes('${')) return value;
  try {
    return resolveLookups(value, env);
  } catch (error) {
    if (!(error instanceof RostraError)) throw error;
    field.mistakes.addLast(field.path, error.message);
    return value;
  }
}
