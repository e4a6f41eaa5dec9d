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

/** Which permissions a type's catalogue has, besides the built-in ones. Undefined admits all. */
export type TypeFilter = ((permission: string) => boolean) | undefined;

/** A policy made ready for deciding. */
export class CompiledPolicy {
  readonly catalogue: Catalogue;
  readonly roles: ReadonlyMap<string, DefinedRole>;
  /** The types with `group: true`. */
  readonly groupTypes: readonly string[];
  readonly #filters = new Map<string, TypeFilter>([[GLOBAL, undefined]]);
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
      this.#filters.set(name, permissions ? buildTypeFilter(permissions) : undefined);
    }
  }

  defineRole(id: string, owner: string, spec: RoleSpec): DefinedRole {
    const secret = this.#roleKeySecret;
    const key = secret === undefined ? spec.name : createHmac('sha256', secret).update(id).digest('hex');
    return new DefinedRole(id, owner, key, spec);
  }

  parseRef(value: unknown): string {
    return parseRef(value, this.spec.types);
  }

  /** An undeclared type has the built-in permissions alone, so a misspelt type is never a yes. */
  typeFilter(type: string): TypeFilter {
    return this.#filters.has(type) ? this.#filters.get(type) : admitsNothing;
  }

  /** Whether an entry on this scope makes its holder a member. A tenant's members are listed apart. */
  joinsByEntry(ref: string): boolean {
    return this.groupTypes.includes(typeOf(ref));
  }

  /** Whether this assignable has members. */
  isGroup(ref: string): boolean {
    return this.joinsByEntry(ref) || (typeOf(ref) === TENANT && tenantsHaveMembers(this));
  }

  /** A stored condition that does not compile is one that cannot be evaluated. */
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

const admitsNothing = (): boolean => false;

function buildTypeFilter(patterns: readonly string[]): TypeFilter {
  const names = new Set(patterns);
  const prefixes = patterns.flatMap((pattern) => wildcardPrefix(pattern) ?? []);
  return (permission) => names.has(permission) || prefixes.some((prefix) => permission.startsWith(prefix));
}
