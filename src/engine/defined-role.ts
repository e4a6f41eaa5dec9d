import { getOrAdd } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import type { RoleSpec } from '../policy/types.js';

export interface RoleRule extends Rule {
  readonly allows: boolean;
  readonly role: DefinedRole;
  /** Set for a wildcard. */
  readonly prefix: string | undefined;
}

interface RuleIndex {
  readonly named: ReadonlyMap<string, readonly RoleRule[]>;
  /** Longest first; among equals, forbids first. */
  readonly wildcards: readonly RoleRule[];
}

/** A role of the policy or of the store. It never changes: an edit makes a new one. */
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

  get fromPolicy(): boolean {
    return this.id === this.name;
  }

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
