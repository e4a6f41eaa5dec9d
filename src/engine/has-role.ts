import type { EffectiveAssignments } from './assignments.js';

/**
 * Returns whether the subject holds all or any of the named roles or, for `atLeast`, a role of at least their
 * level. Each name is first resolved on the scope, and roles are then compared by id. So a tenant's own
 * `admin` never passes for an outer role of that name.
 */
export function hasRole(
  assignments: EffectiveAssignments,
  match: 'all' | 'any' | 'atLeast',
  names: readonly string[],
): boolean {
  if (assignments.suspension || names.length === 0) return false;
  const passes = (name: string): boolean => {
    const named = assignments.scope.role(name);
    if (named === undefined) return false;
    return assignments.roles.some(({ role }) =>
      match === 'atLeast' ? role.level >= named.level : role.id === named.id,
    );
  };
  return match === 'any' ? names.some(passes) : names.every(passes);
}
