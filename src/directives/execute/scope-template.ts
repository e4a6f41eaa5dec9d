import { RostraError } from '../../model/errors.js';

/** The client chooses how long a list in an argument is, so the scopes of one guard need a limit. */
const MAX_SCOPES = 10_000;

/** The objects that a template's paths start from. */
export interface PathRoots {
  readonly self: unknown;
  readonly args: unknown;
  readonly context: unknown;
}

/** One placeholder of a template, such as `{self.project.id}`. */
export interface TemplatePath {
  readonly root: keyof PathRoots;
  readonly keys: readonly string[];
}

/** The parsed text of `on` or `ref`, such as `project:{self.id}`. */
export interface ScopeTemplate {
  /**
   * `ref` is filled from `literals` and `paths`. `tenant` stands for the session's tenant.
   * `session` does too, but stands for `global` when the session has no tenant.
   */
  readonly kind: 'ref' | 'tenant' | 'session';
  readonly text: string;
  /** The type that is written before the colon. Undefined when none is, as in `{args.on}`. */
  readonly type: string | undefined;
  /** The text before, between and after the paths. There is always one more literal than there are paths. */
  readonly literals: readonly string[];
  readonly paths: readonly TemplatePath[];
}

/** Reads the properties that the path names, and no others. If it meets a list, it returns a list. */
export function readPath(path: TemplatePath, roots: PathRoots): unknown {
  return followKeys(path.root === 'self' ? roots.self : roots[path.root], path.keys, 0);
}

function followKeys(start: unknown, keys: readonly string[], from: number): unknown {
  let value = start;
  for (let step = from; step < keys.length; step++) {
    if (typeof value !== 'object' || value === null) return undefined;
    if (isList(value)) return Array.from(value, (item) => followKeys(item, keys, step));
    value = (value as Record<string, unknown>)[keys[step]!];
  }
  return value;
}

function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

/**
 * Returns a ref for each combination of the paths' values. It returns no refs at all if a list is empty,
 * or if any value or list item is not an id.
 */
export function fillTemplate({ literals }: ScopeTemplate, values: readonly unknown[]): string[] {
  let refs = [literals[0]!];
  for (const [index, value] of values.entries()) {
    const ids = new Set<string>();
    if (!collectIds(value, ids)) return [];
    if (refs.length * ids.size > MAX_SCOPES) {
      throw new RostraError('LIMIT_EXCEEDED', `One guard can be checked on at most ${MAX_SCOPES} scopes.`);
    }
    refs = refs.flatMap((start) => Array.from(ids, (id) => start + id + literals[index + 1]!));
  }
  return refs;
}

/** Adds the value's ids to `ids`. Returns false if it meets an empty list or something that is not an id. */
function collectIds(value: unknown, ids: Set<string>): boolean {
  if (isList(value)) {
    const items = [...value];
    return items.length > 0 && items.every((item) => collectIds(item, ids));
  }
  const id = toId(value);
  if (id !== undefined) ids.add(id);
  return id !== undefined;
}

/**
 * Returns the value as the text of an id, or undefined if it cannot be one. Other values are not
 * coerced, because `[object Object]` or a rounded number could name the wrong row.
 */
export function toId(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return value === '' ? undefined : value;
    case 'number':
      return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
    case 'bigint':
      return String(value);
    case 'object': {
      // The only object that counts as an id is MongoDB's ObjectId.
      const id = value as { toHexString?: unknown } | null;
      return typeof id?.toHexString === 'function' ? toId(String(id.toHexString())) : undefined;
    }
    default:
      return undefined;
  }
}
