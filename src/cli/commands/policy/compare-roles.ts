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

/** A permission that a role gains, loses, or has under other conditions. `posts:*` stands for those made later. */
export interface AccessChange {
  readonly permission: string;
  /** `never`, `always`, or the conditions that bear on it. */
  readonly before: string;
  readonly after: string;
}

/** A role, with a scope on which its includes can be found. */
export interface Placed {
  readonly role: DefinedRole;
  readonly scope: Scope;
}

export function globalOf(policy: CompiledPolicy): Scope {
  return new Scope(policy, GLOBAL, null, null);
}

/** A made-up scope that owns these roles, which include each other by name. */
export function scopeWith(policy: CompiledPolicy, ref: string, specs: readonly RoleSpec[]): Scope {
  const own = new Set(specs.map(({ name }) => name));
  const idOf = (name: string): string =>
    own.has(name) && !policy.roles.has(name) ? STORED_ROLE_MARK + name : name;
  const roles = specs.map((spec) =>
    policy.defineRole(STORED_ROLE_MARK + spec.name, ref, { ...spec, includes: spec.includes.map(idOf) }),
  );
  const record = { ref, uid: '', path: [], attributes: {}, slug: null, name: null, permissions: new Map() };
  return new Scope(policy, ref, ref === GLOBAL ? null : globalOf(policy), {
    ...record,
    roles: new Map(roles.map((role) => [role.id, role])),
  });
}

/** Asks the engine about someone who holds this role alone. */
function accessOf({ role, scope }: Placed, permission: MatchablePermission): string {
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
  // With every condition false, the engine walks past each of them, and so names all that can matter.
  const met = new Set<string>();
  const noting: ConditionResolver = {
    resolve: ({ when }, allows) => (met.add(`${allows ? 'when' : 'unless'} ${when}`), false),
  };
  evaluatePermission(assignments, permission, noting);
  return [...met].sort(compareText).join('; ');
}

function accessesOf(placed: Placed | undefined, wildcards: readonly string[]): Map<string, string> {
  if (placed === undefined) return new Map();
  return new Map([
    ...placed.scope.permissions.map((permission) => [permission.name, accessOf(placed, permission)] as const),
    ...wildcards.map((name) => [name, accessOf(placed, { name, names: [] })] as const),
  ]);
}

/** `renamed` gives a permission's name in the later policy. */
export function compareAccess(
  before: Placed | undefined,
  after: Placed | undefined,
  renamed: ReadonlyMap<string, string>,
): AccessChange[] {
  const wildcards = unique(
    [before, after]
      .flatMap((placed) => (placed ? [...expandIncludes(placed.role, placed.scope).keys()] : []))
      .flatMap(({ rules }) => rules.wildcards.map(({ permission }) => permission)),
  );
  const [was, is] = [accessesOf(before, wildcards), accessesOf(after, wildcards)];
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
