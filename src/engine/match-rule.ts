import type { MatchablePermission } from './catalogue.js';
import { ruleApplies, type ConditionResolver } from './conditions.js';
import type { DefinedRole, RoleRule } from './defined-role.js';
import type { Scope } from './scope.js';

/**
 * Returns the rule by which one role allows or forbids a permission, or undefined if no rule matches. The
 * subject's other roles play no part.
 *
 * The role's own most specific matching rule decides. If it has none, the roles that it includes are tried in
 * the same way, and an allow from any of them wins over a forbid from another.
 */
export function findMatchingRule(
  heldRole: DefinedRole,
  permission: MatchablePermission,
  scope: Scope,
  conditions: ConditionResolver,
): RoleRule | undefined {
  const own = findOwnRule(heldRole, heldRole, permission, conditions);
  if (own !== undefined || heldRole.spec.includes.length === 0) return own;

  let forbid: RoleRule | undefined;
  // The loop also visits ids that are added while it runs. A role that is included twice is visited once.
  const includedIds = new Set(heldRole.spec.includes);
  for (const id of includedIds) {
    const role = scope.roleById(id);
    if (role === undefined) continue;
    const rule = findOwnRule(role, heldRole, permission, conditions);
    if (rule?.allows) return rule;
    if (rule) forbid ??= rule;
    else for (const next of role.spec.includes) includedIds.add(next);
  }
  return forbid;
}

/**
 * Returns the most specific matching rule of `role` itself: a name first, and then the longest wildcard. A
 * forbid wins a tie. Conditions read the attributes of `heldRole`, even in the rules of a role that it
 * includes.
 */
function findOwnRule(
  role: DefinedRole,
  heldRole: DefinedRole,
  permission: MatchablePermission,
  conditions: ConditionResolver,
): RoleRule | undefined {
  const { named, wildcards } = role.rules;
  let allow: RoleRule | undefined;
  for (const name of permission.names) {
    const rules = named.get(name);
    if (rules === undefined) continue;
    for (const rule of rules) {
      if ((rule.allows && allow) || !ruleApplies(rule, rule.allows, heldRole, conditions)) continue;
      if (!rule.allows) return rule;
      allow = rule;
    }
  }
  if (allow) return allow;
  for (const rule of wildcards) {
    if (
      permission.name.startsWith(rule.prefix as string) &&
      ruleApplies(rule, rule.allows, heldRole, conditions)
    )
      return rule;
  }
  return undefined;
}

/**
 * Returns a role and every role that it includes, directly or not. Each maps to the chain of includes that
 * leads to it: if `a` includes `b` and `b` includes `c`, the result is `a → []`, `b → [b]` and `c → [b, c]`.
 */
export function expandIncludes(role: DefinedRole, scope: Scope): Map<DefinedRole, DefinedRole[]> {
  const paths = new Map<DefinedRole, DefinedRole[]>([[role, []]]);
  for (const [including, path] of paths) {
    for (const id of including.spec.includes) {
      const included = scope.roleById(id);
      if (included && !paths.has(included)) paths.set(included, [...path, included]);
    }
  }
  return paths;
}
