import { RostraError } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Scope } from './scope.js';

/**
 * Why this assignable may hold nothing on that scope, or undefined when it may. `joined` are the tenants that it is
 * a direct member of. Where it is a group, `group` is its scope: a group counts as a member of its own tenant.
 */
export function tenancyProblem(
  assignable: string,
  joined: Iterable<string>,
  scope: Scope,
  group?: Scope,
): RostraError | undefined {
  if (scope.policy.spec.tenancy !== 'strict' || scope.ref === GLOBAL) return undefined;
  const tenants = group?.tenant ? [...joined, group.tenant.ref] : [...joined];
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
