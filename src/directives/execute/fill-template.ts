import { RostraError } from '../../model/errors.js';
import type { Path, Scope } from '../build/parse-template.js';

/** A list in an argument is the client's to make as long as it likes. */
const MAX_SCOPES = 10_000;

export interface Roots {
  readonly self: unknown;
  readonly args: unknown;
  readonly context: unknown;
}

/** Reads the properties that the path names, and no others. A list on the way gives a list. */
export function readPath(path: Path, roots: Roots): unknown {
  return follow(path.root === 'self' ? roots.self : roots[path.root], path.keys, 0);
}

function follow(start: unknown, keys: readonly string[], from: number): unknown {
  let value = start;
  for (let step = from; step < keys.length; step++) {
    if (typeof value !== 'object' || value === null) return undefined;
    if (isList(value)) return Array.from(value, (item) => follow(item, keys, step));
    value = (value as Record<string, unknown>)[keys[step]!];
  }
  return value;
}

function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

/** The refs that a template gives for its paths' values. None if any value, or any item of one, is missing. */
export function fillTemplate({ literals }: Scope, values: readonly unknown[]): string[] {
  let refs = [literals[0]!];
  for (const [index, value] of values.entries()) {
    const texts = new Set<string>();
    if (!collectTexts(value, texts)) return [];
    if (refs.length * texts.size > MAX_SCOPES) {
      throw new RostraError('LIMIT_EXCEEDED', `One guard can be checked on at most ${MAX_SCOPES} scopes.`);
    }
    refs = refs.flatMap((start) => Array.from(texts, (text) => start + text + literals[index + 1]!));
  }
  return refs;
}

function collectTexts(value: unknown, texts: Set<string>): boolean {
  if (isList(value)) {
    const items = [...value];
    return items.length > 0 && items.every((item) => collectTexts(item, texts));
  }
  const text = textOf(value);
  if (text !== undefined) texts.add(text);
  return text !== undefined;
}

/** A value as an id. Nothing is coerced: `[object Object]` or a rounded number would name the wrong row. */
export function textOf(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return value === '' ? undefined : value;
    case 'number':
      return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
    case 'bigint':
      return String(value);
    case 'object': {
      // MongoDB's ObjectId.
      const id = value as { toHexString?: unknown } | null;
      return typeof id?.toHexString === 'function' ? textOf(String(id.toHexString())) : undefined;
    }
    default:
      return undefined;
  }
}
