import { createHmac } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { RostraError } from '../model/errors.js';
import { wildcardPrefix } from '../model/names.js';
import { GLOBAL, TENANT, parseRef, typeOf } from '../model/refs.js';
import { compileCondition } from '../policy/condition.js';
import type { Condition, Policy, RoleSpec } from '../policy/types.js';
import { Catalogue } from './catalogue.js';
import { DefinedRole } from './defined-role.js';
import { tenantsHaveMembers } from './membership.js';

/** Tests whether a type has a permission that is not built in. Undefined means that the type has them all. */
export type TypeFilter = ((permission: string) => boolean) | undefined;

/** A policy with the indexes that checks need. `spec` is the parsed policy file. */
export class CompiledPolicy {
  readonly catalogue: Catalogue;
  readonly roles: ReadonlyMap<string, DefinedRole>;
  /** The types with `group: true`. */
  readonly groupTypes: readonly string[];
  readonly #typeFilters = new Map<string, TypeFilter>([[GLOBAL, undefined]]);
  readonly #conditions = new LRUCache<string, Condition>({ max: 5000 });
  readonly #roleKeySecret: string | undefined;

  constructor(
    readonly spec: Policy,
    roleKeySecret?: string,
  ) {
    if (spec.roleKeys === 'hashed' && (roleKeySecret ?? '').length < 16) {
      throw new RostraError(
        'BAD_USER_INPUT',
        'The policy says "roleKeys: hashed", which needs a roleKeySecret (ROSTRA_ROLE_KEY_SECRET) of at least 16 characters.',
      );
    }
    this.#roleKeySecret = spec.roleKeys === 'hashed' ? roleKeySecret : undefined;
    this.catalogue = Catalogue.fromPolicy(spec);
    this.roles = new Map([...spec.roles].map(([name, spec]) => [name, this.defineRole(name, GLOBAL, spec)]));
    this.groupTypes = [...spec.types.values()].filter((type) => type.group).map((type) => type.name);
    for (const { name, permissions } of spec.types.values()) {
      this.#typeFilters.set(name, permissions ? buildTypeFilter(permissions) : undefined);
    }
  }

  /** Builds a role. Its key is its name or, with `roleKeys: hashed`, an HMAC of its id. */
  defineRole(id: string, owner: string, spec: RoleSpec): DefinedRole {
    const secret = this.#roleKeySecret;
    const key = secret === undefined ? spec.name : createHmac('sha256', secret).update(id).digest('hex');
    return new DefinedRole(id, owner, key, spec);
  }

  /** Validates a ref, and returns it in the spelling that its type's `idFormat` prescribes. */
  parseRef(value: unknown): string {
    return parseRef(value, this.spec.types);
  }

  /**
   * An undeclared type has only the built-in permissions, so a misspelt type gives no access to the others.
   */
  typeFilter(type: string): TypeFilter {
    return this.#typeFilters.has(type) ? this.#typeFilters.get(type) : allowNothing;
  }

  /**
   * Returns whether an entry on this scope can make its holder a member. It is false for a tenant, whose
   * members are stored separately. `membership.ts` has the whole rule.
   */
  joinsByEntry(ref: string): boolean {
    return this.groupTypes.includes(typeOf(ref));
  }

  /** Returns whether this assignable is of a kind that can have members. */
  isGroup(ref: string): boolean {
    return this.joinsByEntry(ref) || (typeOf(ref) === TENANT && tenantsHaveMembers(this));
  }

  /**
   * Returns the compiled condition, from a cache. A stored condition that does not compile throws nothing
   * here: it gives an error as its result, like any condition that cannot be evaluated.
   */
  condition(source: string): Condition {
    let condition = this.#conditions.get(source);
    if (condition === undefined) {
      try {
        condition = compileCondition(source);
      } catch (error) {
        const result = { error: error instanceof Error ? error.message : 'it does not compile' };
        condition = {
          source,
          reads: { subject: [], resource: [], role: [], context: [] },
          evaluate: () => result,
        };
      }
      this.#conditions.set(source, condition);
    }
    return condition;
  }
}

const allowNothing = (): boolean => false;

function buildTypeFilter(patterns: readonly string[]): TypeFilter {
  const names = new Set(patterns);
  const prefixes = patterns.flatMap((pattern) => wildcardPrefix(pattern) ?? []);
  return (permission) => names.has(permission) || prefixes.some((prefix) => permission.startsWith(prefix));
}
