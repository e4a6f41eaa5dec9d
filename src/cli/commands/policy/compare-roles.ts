import type { MatchablePermission } from '../../../engine/catalogue.js';
import { BEST_CASE, WORST_CASE, type ConditionResolver } from '../../../engine/conditions.js';
import { evaluatePermission } from '../../../engine/decide.js';
import type { DefinedRole } from '../../../engine/defined-role.js';
import { expandIncludes } from '../../../engine/match-rule.js';
import { FOREVER, emptyHolder } from '../../../engine/records.js';
import type { CompiledPolicy } from '../../../engine/compiled-policy.js';
import { Scope } from '../../../engine/scope.js';
import { EffectiveAssignments } from '../../../engine/assignments.js';
import { resolveSubject } from '../../../engine/subject.js';
import { assertDefined, unique } from '../../../model/collections.js';
import { STORED_ROLE_MARK } from '../../../model/names.js';
import { GLOBAL, compareText } from '../../../model/refs.js';
import type { RoleSpec } from '../../../policy/types.js';

/**
 * A permission that a role gains, loses, or has under other conditions. A wildcard such as `posts:*` stands
 * for the permissions that will be created later.
 */
export interface AccessChange {
  readonly permission: string;
  /** `never`, `always`, or a description of the conditions that decide it. `after` has the same form. */
  readonly before: string;
  readonly after: string;
}

/** A role, together with a scope in which the roles that it includes can be looked up. */
export interface ScopedRole {
  readonly role: DefinedRole;
  readonly scope: Scope;
}

export function createGlobalScope(policy: CompiledPolicy): Scope {
  return new Scope(policy, GLOBAL, null, null);
}

/** Builds an in-memory scope that owns these roles. Their includes are given by name. */
export function createScopeWithRoles(policy: CompiledPolicy, ref: string, specs: readonly RoleSpec[]): Scope {
  const own = new Set(specs.map(({ name }) => name));
  const toRoleId = (name: string): string =>
    own.has(name) && !policy.roles.has(name) ? STORED_ROLE_MARK + name : name;
  const roles = specs.map((spec) =>
    policy.defineRole(STORED_ROLE_MARK + spec.name, ref, { ...spec, includes: spec.includes.map(toRoleId) }),
  );
  const record = { ref, uid: '', path: [], attributes: {}, slug: null, name: null, permissions: new Map() };
  return new Scope(policy, ref, ref === GLOBAL ? null : createGlobalScope(policy), {
    ...record,
    roles: new Map(roles.map((role) => [role.id, role])),
  });
}

/**
 * Evaluates a permission for a subject who holds only this role. It returns `always`, `never` or the
 * conditions.
 */
function describeAccess({ role, scope }: ScopedRole, permission: MatchablePermission): string {
  const subject = assertDefined(
    resolveSubject({ ref: 'user:any' }, { holder: (ref) => emptyHolder(ref) }, 0),
  );
  const assignments = new EffectiveAssignments(
    subject,
    scope,
    [{ role, on: scope, holderPath: assertDefined(subject.holderPaths[0]), until: FOREVER }],
    [],
  );
  if (evaluatePermission(assignments, permission, WORST_CASE).allowed) return 'always';
  if (!evaluatePermission(assignments, permission, BEST_CASE).allowed) return 'never';
  // When every condition is false, the engine evaluates each one that can matter, so they can be recorded.
  const conditions = new Set<string>();
  const recorder: ConditionResolver = {
    resolve: ({ when }, allows) => (conditions.add(`${allows ? 'when' : 'unless'} ${when}`), false),
  };
  evaluatePermission(assignments, permission, recorder);
  return [...conditions].sort(compareText).join('; ');
}

function describeAllAccess(
  scopedRole: ScopedRole | undefined,
  wildcards: readonly string[],
): Map<string, string> {
  if (scopedRole === undefined) return new Map();
  return new Map([
    ...scopedRole.scope.permissions.map(
      (permission) => [permission.name, describeAccess(scopedRole, permission)] as const,
    ),
    ...wildcards.map((name) => [name, describeAccess(scopedRole, { name, names: [] })] as const),
  ]);
}

/**
 * Lists the permissions for which a role's access differs. `renamed` maps old permission names to new ones.
 */
export function compareAccess(
  before: ScopedRole | undefined,
  after: ScopedRole | undefined,
  renamed: ReadonlyMap<string, string>,
): AccessChange[] {
  const wildcards = unique(
    [before, after]
      .flatMap((scopedRole) =>
        scopedRole ? [...expandIncludes(scopedRole.role, scopedRole.scope).keys()] : [],
      )
      .flatMap(({ rules }) => rules.wildcards.map(({ permission }) => permission)),
  );
  const [was, is] = [describeAllAccess(before, wildcards), describeAllAccess(after, wildcards)];
  const kept = new Set([...was.keys()].map((name) => renamed.get(name) ?? name));
  return [
    ...[...was].map(([name, access]) => {
      const permission = renamed.get(name) ?? name;
      return { permission, before: access, after: is.get(permission) ?? 'never' };
    }),
    ...[...is]
      .filter(([name]) => !kept.has(name))
      .map(([permission, access]) => ({ permission, before: 'never', after: access })),
  ]
    .filter((change) => change.before !== change.after)
    .sort((a, b) => compareText(a.permission, b.permission));
}
