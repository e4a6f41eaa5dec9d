import type { Vocabulary } from '../model/authorizer.js';
import { BUILT_IN_PERMISSIONS, permissionsMadeBy } from '../model/names.js';
import type { Policy } from './types.js';

/**
 * Lists each name that the policy defines, once. `types` leaves out `global`, which is a scope and not a
 * type.
 */
export function buildVocabulary(policy: Policy): Vocabulary {
  const declared = [...policy.permissions.values()].flatMap((spec) => [
    spec.name,
    ...permissionsMadeBy(spec),
  ]);
  const seedRoles = [...policy.types.values()].flatMap((type) => type.seedRoles.map(({ name }) => name));
  return {
    permissions: [...new Set([...declared, ...policy.aliases.keys(), ...Object.keys(BUILT_IN_PERMISSIONS)])],
    roles: [...new Set([...policy.roles.keys(), ...seedRoles])],
    types: [...policy.types.keys()],
  };
}
