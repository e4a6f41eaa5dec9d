import type { EffectiveAssignments } from './assignments.js';

/** The role check. A name is the role that it means on the scope, so an inner namesake never passes for it. */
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
