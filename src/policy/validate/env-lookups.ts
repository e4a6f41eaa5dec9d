import { resolveLookups, type Environment } from '../../model/env-lookup.js';
import { RostraError } from '../../model/errors.js';
import type { InputNode } from './input-node.js';
import { isPlainObject } from '../plain-objects.js';

/**
 * Returns a copy of a value in which each `${NAME}` in a string is filled in from `env`. Keys are not
 * changed.
 */
export function resolveEnvLookups(node: InputNode, env: Environment): unknown {
  const { value } = node;
  if (Array.isArray(value)) return node.items().map((item) => resolveEnvLookups(item, env));
  if (isPlainObject(value))
    return Object.fromEntries(node.entries().map(({ name, at }) => [name, resolveEnvLookups(at, env)]));
  if (typeof value !== 'string' || !value.includes('${')) return value;
  try {
    return resolveLookups(value, env);
  } catch (error) {
    if (!(error instanceof RostraError)) throw error;
    node.problems.addAndSilence(node.path, error.message);
    return value;
  }
}
