import { RostraError } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Scope } from './scope.js';

/**
 * Returns the error to throw if strict tenancy forbids this assignable to hold anything on the scope, and
 * undefined otherwise. `memberOf` lists the tenants of which it is a direct member. If the assignable is a
 * group, `group` is its scope, because a group counts as a member of its own tenant.
 */
export function findTenancyViolation(
  assignable: string,
  memberOf: Iterable<string>,
  scope: Scope,
  group?: Scope,
): RostraError | undefined {
  if (scope.policy.spec.tenancy !== 'strict' || scope.ref === GLOBAL) return undefined;
  const tenants = group?.tenant ? [...memberOf, group.tenant.ref] : [...memberOf];
  if (scope.tenant === null) {
    if (tenants.length === 0) return undefined;
    return new RostraError(
      'ROLEABLE_NO_TENANT',
      `${assignable} is a tenant's member, and ${scope.ref} is in no tenant.`,
    );
  }
  if (tenants.some((tenant) => scope.isWithin(tenant))) return undefined;
  const fix = `Add them to ${scope.tenant.ref} with addMember first.`;
  return tenants.length === 0
    ? new RostraError('ASSIGNABLE_NO_TENANT', `${assignable} is a member of no tenant. ${fix}`)
    : new RostraError(
        'TENANT_MISMATCH',
        `${assignable} is not a member of the tenant of ${scope.ref}. ${fix}`,
      );
}
