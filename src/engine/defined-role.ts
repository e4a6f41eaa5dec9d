import { getOrAdd } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import type { RoleSpec } from '../policy/types.js';

/** An allow or forbid rule, with the role that declares it. */
export interface RoleRule extends Rule {
  readonly allows: boolean;
  readonly role: DefinedRole;
  /** For a wildcard, the text before the `*`. It is undefined for other rules. */
  readonly prefix: string | undefined;
}

interface RuleIndex {
  readonly named: ReadonlyMap<string, readonly RoleRule[]>;
  /** The longest wildcard comes first. Among those of one length, forbids come before allows. */
  readonly wildcards: readonly RoleRule[];
}

/** A role from the policy or from the store. It is immutable: editing a role creates a new object. */
export class DefinedRole {
  readonly name: string;
  readonly level: number;
  readonly bypass: boolean;
  readonly suspends: boolean;
  readonly attributes: JsonObject;
  #index: RuleIndex | undefined;

  constructor(
    readonly id: string,
    readonly owner: string,
    readonly key: string,
    readonly spec: RoleSpec,
  ) {
    this.name = spec.name;
    this.level = spec.level;
    this.bypass = spec.bypass;
    this.suspends = spec.suspends;
    this.attributes = spec.attributes;
  }

  /** A policy role's id is its name, while a stored role has a generated id. */
  get fromPolicy(): boolean {
    return this.id === this.name;
  }

  /** The role's own rules, without those of the roles that it includes. They are indexed on first use. */
  get rules(): RuleIndex {
    return (this.#index ??= indexRules(this));
  }

  canBeAssignedOn(type: string): boolean {
    return this.spec.types?.includes(type) ?? true;
  }
}

function indexRules(role: DefinedRole): RuleIndex {
  const named = new Map<string, RoleRule[]>();
  const wildcards: RoleRule[] = [];
  for (const allows of [false, true]) {
    for (const { permission, when } of allows ? role.spec.allow : role.spec.forbid) {
      const rule = { permission, when, allows, role, prefix: wildcardPrefix(permission) };
      (rule.prefix === undefined ? getOrAdd(named, permission, () => []) : wildcards).push(rule);
    }
  }
  return { named, wildcards: wildcards.sort((a, b) => b.permission.length - a.permission.length) };
}
