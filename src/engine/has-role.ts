import type { Standing } from './assignments.js';

/** The role check. A name is the role that it means on the scope, so an inner namesake never passes for it. */
export function hasRole(
  standing: Standing,
  match: 'all' | 'any' | 'atLeast',
  names: readonly string[],
): boolean {
  if (standing.suspension || names.length === 0) return false;
  const passes = (name: string): boolean => {
    const named = standing.scope.role(name);
    if (named === undefined) return false;
    return standing.roles.some(({ role }) =>
      match === 'atLeast' ? role.level >= named.level : role.id === named.id,
    );
  };
  return match === 'any' ? names.some(passes) : names.every(passes);
}
