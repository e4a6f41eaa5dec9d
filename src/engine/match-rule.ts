import type { MatchablePermission } from './catalogue.js';
import { ruleApplies, type ConditionResolver } from './conditions.js';
import type { DefinedRole, RoleRule } from './defined-role.js';
import type { Scope } from './scope.js';

/**
 * The rule by which one role, judged alone, allows or forbids a permission; undefined when it is silent.
 * Its own most specific matching rule decides. Failing that, any role that it includes may allow.
 */
export function findMatchingRule(
  held: DefinedRole,
  permission: MatchablePermission,
  scope: Scope,
  conditions: ConditionResolver,
): RoleRule | undefined {
  const own = findOwnRule(held, held, permission, conditions);
  if (own !== undefined || held.spec.includes.length === 0) return own;

  let forbid: RoleRule | undefined;
  // A set is walked in order as it grows, and takes a role once however many ways lead to it.
  const asked = new Set(held.spec.includes);
  for (const id of asked) {
    const role = scope.roleById(id);
    if (role === undefined) continue;
    const rule = findOwnRule(role, held, permission, conditions);
    if (rule?.allows) return rule;
    if (rule) forbid ??= rule;
    else for (const next of role.spec.includes) asked.add(next);
  }
  return forbid;
}

function findOwnRule(
  role: DefinedRole,
  held: DefinedRole,
  permission: MatchablePermission,
  conditions: ConditionResolver,
): RoleRule | undefined {
  const { named, wildcards } = role.rules;
  let allow: RoleRule | undefined;
  for (const name of permission.names) {
    const rules = named.get(name);
    if (rules === undefined) continue;
    for (const rule of rules) {
      if ((rule.allows && allow) || !ruleApplies(rule, rule.allows, held, conditions)) continue;
      if (!rule.allows) return rule;
      allow = rule;
    }
  }
  if (allow) return allow;
  for (const rule of wildcards) {
    if (permission.name.startsWith(rule.prefix as string) && ruleApplies(rule, rule.allows, held, conditions))
      return rule;
  }
  return undefined;
}

/** A role and all that it includes, each with the included roles that lead to it. */
export function expandIncludes(role: DefinedRole, scope: Scope): Map<DefinedRole, DefinedRole[]> {
  const found = new Map<DefinedRole, DefinedRole[]>([[role, []]]);
  for (const [including, path] of found) {
    for (const id of including.spec.includes) {
      const included = scope.roleById(id);
      if (included && !found.has(included)) found.set(included, [...path, included]);
    }
  }
  return found;
}
