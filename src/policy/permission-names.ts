import { listSome, quote } from '../model/errors.js';
import { BUILT_IN_PERMISSIONS, wildcardPrefix } from '../model/names.js';
import type { Named } from './field.js';

/** The permissions of one type, and the wildcards that match any of them. */
export interface TypeCatalogue {
  readonly type: string;
  readonly patterns: ReadonlySet<string>;
  readonly wildcards: ReadonlySet<string>;
}

/** Knows what may be written where a policy asks for a permission. */
export class PermissionNames {
  readonly #meanings: ReadonlyMap<string, readonly string[]>;
  readonly #permissions: readonly string[];
  readonly #wildcards: ReadonlySet<string>;

  /** `meanings` has each permission, CRUD name and alias, with the permissions that it stands for. */
  constructor(meanings: ReadonlyMap<string, readonly string[]>) {
    this.#meanings = meanings;
    this.#permissions = [...meanings].filter(([name, [first]]) => name === first).map(([name]) => name);
    this.#wildcards = new Set(this.#permissions.flatMap(wildcardsOver));
  }

  /** Notes a mistake unless this is a known name, or a wildcard that matches one. */
  check({ name, at }: Named): boolean {
    if (this.#meanings.has(name) || this.#wildcards.has(name)) return true;
    if (name.includes('*')) {
      const hint = at.mistakes.suggest(name, () =>
        [...this.#wildcards].filter((wildcard) => wildcard !== '*'),
      );
      at.fail(
        wildcardPrefix(name)?.includes('*') === false
          ? `The wildcard ${quote(name)} matches no permission.${hint}`
          : `${quote(name)} is not a wildcard: write "*" alone, or after a colon at the end.${hint}`,
      );
    } else {
      at.fail(`Unknown permission ${quote(name)}.${at.mistakes.suggest(name, () => this.#meanings.keys())}`);
    }
    return false;
  }

  catalogue(type: string, entries: readonly Named[]): TypeCatalogue {
    const patterns = new Set(
      entries.filter((entry) => this.check(entry)).flatMap(({ name }) => this.#meanings.get(name) ?? name),
    );
    const hasWildcard = entries.some(({ name }) => name.includes('*'));
    const inside = hasWildcard ? this.#permissions.filter((name) => covers(patterns, name)) : [...patterns];
    return {
      type,
      patterns,
      wildcards: new Set([...inside, ...Object.keys(BUILT_IN_PERMISSIONS)].flatMap(wildcardsOver)),
    };
  }

  /** For a name that has passed `check`. */
  checkWithin({ name, at }: Named, { type, patterns, wildcards }: TypeCatalogue): void {
    const outside = this.#meanings.get(name)?.filter((permission) => !covers(patterns, permission));
    if (outside?.length) {
      at.fail(
        `types.${type}.permissions lacks ${listSome(outside.map(quote))}, so a seed role cannot name it.`,
      );
    } else if (!outside && !wildcards.has(name)) {
      at.fail(`The wildcard ${quote(name)} matches nothing in types.${type}.permissions.`);
    }
  }
}

function covers(patterns: ReadonlySet<string>, permission: string): boolean {
  return (
    patterns.has(permission) ||
    Object.hasOwn(BUILT_IN_PERMISSIONS, permission) ||
    wildcardsOver(permission).some((wildcard) => patterns.has(wildcard))
  );
}

/** `*`, `a:*` and `a:b:*` for `a:b:c`. */
function wildcardsOver(permission: string): string[] {
  const result = ['*'];
  // A longer name is refused, and would make this quadratic.
  if (permission.length > 500) return result;
  for (let colon = permission.indexOf(':'); colon >= 0; colon = permission.indexOf(':', colon + 1)) {
    result.push(`${permission.slice(0, colon)}:*`);
  }
  return result;
}
