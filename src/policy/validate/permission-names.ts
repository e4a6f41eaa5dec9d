import { listSome, quote } from '../../model/errors.js';
import { BUILT_IN_PERMISSIONS, wildcardPrefix } from '../../model/names.js';
import type { SourceName } from './input-node.js';

/** The permissions of one type, and the wildcards that match any of them. */
export interface TypeCatalogue {
  readonly type: string;
  readonly patterns: ReadonlySet<string>;
  readonly wildcards: ReadonlySet<string>;
}

/** Validates references to permissions against the names that the policy declares. */
export class PermissionNames {
  readonly #expansions: ReadonlyMap<string, readonly string[]>;
  readonly #permissions: readonly string[];
  readonly #wildcards: ReadonlySet<string>;

  /** `expansions` maps each permission, CRUD name and alias to the permissions that it stands for. */
  constructor(expansions: ReadonlyMap<string, readonly string[]>) {
    this.#expansions = expansions;
    this.#permissions = [...expansions].filter(([name, [first]]) => name === first).map(([name]) => name);
    this.#wildcards = new Set(this.#permissions.flatMap(listMatchingWildcards));
  }

  /** Returns true for a known name, or a wildcard that matches one. Otherwise it reports a problem. */
  check({ name, at }: SourceName): boolean {
    if (this.#expansions.has(name) || this.#wildcards.has(name)) return true;
    if (name.includes('*')) {
      const hint = at.problems.suggest(name, () =>
        [...this.#wildcards].filter((wildcard) => wildcard !== '*'),
      );
      at.fail(
        wildcardPrefix(name)?.includes('*') === false
          ? `The wildcard ${quote(name)} matches no permission.${hint}`
          : `${quote(name)} is not a wildcard: write "*" alone, or after a colon at the end.${hint}`,
      );
    } else {
      at.fail(
        `Unknown permission ${quote(name)}.${at.problems.suggest(name, () => this.#expansions.keys())}`,
      );
    }
    return false;
  }

  /** Validates a type's `permissions` list, and expands its CRUD names and aliases. */
  readCatalogue(type: string, entries: readonly SourceName[]): TypeCatalogue {
    const patterns = new Set(
      entries.filter((entry) => this.check(entry)).flatMap(({ name }) => this.#expansions.get(name) ?? name),
    );
    const hasWildcard = entries.some(({ name }) => name.includes('*'));
    const inside = hasWildcard
      ? this.#permissions.filter((name) => isCovered(patterns, name))
      : [...patterns];
    return {
      type,
      patterns,
      wildcards: new Set([...inside, ...Object.keys(BUILT_IN_PERMISSIONS)].flatMap(listMatchingWildcards)),
    };
  }

  /** Reports a seed role's rule that is outside its type's catalogue. The name must have passed `check`. */
  checkWithin({ name, at }: SourceName, { type, patterns, wildcards }: TypeCatalogue): void {
    const outside = this.#expansions.get(name)?.filter((permission) => !isCovered(patterns, permission));
    if (outside?.length) {
      at.fail(
        `types.${type}.permissions lacks ${listSome(outside.map(quote))}, so a seed role cannot name it.`,
      );
    } else if (!outside && !wildcards.has(name)) {
      at.fail(`The wildcard ${quote(name)} matches nothing in types.${type}.permissions.`);
    }
  }
}

function isCovered(patterns: ReadonlySet<string>, permission: string): boolean {
  return (
    patterns.has(permission) ||
    Object.hasOwn(BUILT_IN_PERMISSIONS, permission) ||
    listMatchingWildcards(permission).some((wildcard) => patterns.has(wildcard))
  );
}

/** Returns the wildcards that match a permission: `*`, `a:*` and `a:b:*` for `a:b:c`. */
function listMatchingWildcards(permission: string): string[] {
  const result = ['*'];
  // A name this long is reported as invalid elsewhere, and would take quadratic time here.
  if (permission.length > 500) return result;
  for (let colon = permission.indexOf(':'); colon >= 0; colon = permission.indexOf(':', colon + 1)) {
    result.push(`${permission.slice(0, colon)}:*`);
  }
  return result;
}
