import { CRUD_ACTIONS, wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import type { MatchablePermission } from './catalogue.js';
import { BEST_CASE, WORST_CASE, type ConditionResolver } from './conditions.js';
import { covers, evaluatePermission } from './decide.js';
import type { DefinedRole } from './defined-role.js';
import { findMatchingRule, expandIncludes } from './match-rule.js';
import type { Scope } from './scope.js';
import type { EffectiveAssignments } from './assignments.js';

/**
 * A set of permissions, such as all that a role can allow. The delegation rule compares these sets.
 *
 * Take a role that allows `posts:*` and forbids `posts:delete`. Its set has `posts:read`, and also
 * `posts:archive`, which somebody may create next year. Such a set cannot be listed, so it is given as a
 * test, `has`, together with the patterns on which the test depends: here `posts:*` and `posts:delete`.
 * `representativePermissions` turns those patterns into a short list of permissions that are enough to test.
 */
export interface PermissionSet {
  /** Whether the set includes bypass, which is more than any list of permissions. */
  readonly bypass: boolean;
  /** Every name and wildcard on which `has` depends. Leaving one out could hide an escalation. */
  readonly patterns: readonly string[];
  has(permission: MatchablePermission): boolean;
}

/**
 * Appended to a wildcard's prefix, it names a permission that does not exist yet. No real name contains it.
 */
const FUTURE = '\0';

/** Returns the set that one permission, CRUD name, alias or wildcard stands for. */
export function permissionsMatching(pattern: string): PermissionSet {
  return { bypass: false, patterns: [pattern], has: (permission) => covers(pattern, permission) };
}

/** Returns the set of all that a role can allow, including what it allows only under a condition. */
export function permissionsAllowedBy(role: DefinedRole, scope: Scope): PermissionSet {
  return {
    bypass: role.bypass,
    patterns: listRulePatterns(role, scope),
    has: (permission) => findMatchingRule(role, permission, scope, BEST_CASE)?.allows ?? false,
  };
}

/**
 * Returns what the holders of a role could gain if it changed from `from` to `to`: the permissions that `to`
 * can allow and that `from` does not always allow. A permission whose rules and includes are unchanged is not
 * a gain, even if those rules have conditions.
 */
export function permissionsGained(from: DefinedRole, to: DefinedRole, scope: Scope): PermissionSet {
  const allows = (
    role: DefinedRole,
    permission: MatchablePermission,
    conditions: ConditionResolver,
  ): boolean => findMatchingRule(role, permission, scope, conditions)?.allows ?? false;
  const sameIncludes = String(from.spec.includes) === String(to.spec.includes);
  const describeRules = ({ spec }: DefinedRole, permission: MatchablePermission): string =>
    JSON.stringify(
      [spec.allow, spec.forbid].map((rules: readonly Rule[]) =>
        rules
          .filter((rule) => covers(rule.permission, permission))
          .map((rule) => [rule.permission, rule.when]),
      ),
    );
  return {
    bypass: to.bypass && !from.bypass,
    patterns: [...listRulePatterns(from, scope), ...listRulePatterns(to, scope)],
    has: (permission) =>
      allows(to, permission, BEST_CASE) &&
      !allows(from, permission, WORST_CASE) &&
      !(sameIncludes && describeRules(from, permission) === describeRules(to, permission)),
  };
}

/**
 * Returns the part of a set that a pattern covers. It never has bypass, because a deny does not affect
 * bypass.
 */
export function intersectWithPattern(set: PermissionSet, pattern: string): PermissionSet {
  return {
    bypass: false,
    patterns: [...set.patterns, pattern],
    has: (permission) => covers(pattern, permission) && set.has(permission),
  };
}

/**
 * Returns the names of the permissions in the set that the subject does not hold unconditionally on the scope
 * of `assignments`. A future permission is named by its wildcard, and missing bypass is named `bypass`.
 *
 * The scope's type filter is ignored, because what is handed out on a scope also applies to scopes of other
 * types below it.
 */
export function missingPermissions(assignments: EffectiveAssignments, set: PermissionSet): string[] {
  if (assignments.bypass && !assignments.suspension) return [];
  if (set.bypass) return ['bypass'];
  const patterns = new Set(set.patterns);
  // The subject may have a forbid or deny somewhere under the wildcard, so its own patterns must be tested
  // too.
  if (set.patterns.some((pattern) => wildcardPrefix(pattern) !== undefined)) {
    for (const held of assignments.roles)
      for (const pattern of listRulePatterns(held.role, held.on)) patterns.add(pattern);
    for (const held of assignments.grants) patterns.add(held.grant.permission);
  }
  const missing: string[] = [];
  for (const permission of representativePermissions(assignments.scope, patterns)) {
    if (set.has(permission) && !evaluatePermission(assignments, permission, WORST_CASE).allowed) {
      missing.push(permission.name.replace(FUTURE, '*'));
    }
  }
  return missing;
}

/**
 * Returns a short list of permissions that stands in for all permissions, present and future.
 *
 * For the patterns `posts:*` and `posts:delete`, the list is `posts:delete` and one made-up permission under
 * `posts:`. Any other permission under `posts:` matches exactly the same patterns as the made-up one, so
 * every rule treats it in the same way. So two sets that are built from these patterns, and agree on the
 * list, agree on every permission.
 */
function representativePermissions(
  { catalogue }: Scope,
  patterns: Iterable<string>,
): Iterable<MatchablePermission> {
  const representatives = new Map<string, MatchablePermission>();
  const addName = (name: string, ...others: string[]): void => {
    for (const permission of catalogue.expand(name) ?? [{ name, names: [name, ...others] }]) {
      if (!representatives.has(permission.name)) representatives.set(permission.name, permission);
    }
  };
  for (const pattern of patterns) {
    const prefix = wildcardPrefix(pattern);
    addName(prefix === undefined ? pattern : prefix + FUTURE);
    if (prefix !== undefined) continue;
    // The name may also be a CRUD name that an outer declaration hides, or that is no longer in the
    // catalogue.
    for (const action of CRUD_ACTIONS) {
      const crudPermission = `${pattern}:${action}`;
      if (!catalogue.expand(pattern) || catalogue.expand(crudPermission)) addName(crudPermission, pattern);
    }
  }
  return representatives.values();
}

function listRulePatterns(role: DefinedRole, scope: Scope): string[] {
  return [...expandIncludes(role, scope).keys()].flatMap(({ spec }) =>
    [...spec.allow, ...spec.forbid].map((rule) => rule.permission),
  );
}

/** Returns whether the set has neither bypass nor any permission, present or future. */
export function isEmpty(set: PermissionSet, scope: Scope): boolean {
  return (
    !set.bypass &&
    ![...representativePermissions(scope, set.patterns)].some((permission) => set.has(permission))
  );
}
