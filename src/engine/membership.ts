/*
 * What makes someone a member of a group. There are two ways, and this file is the only statement of them:
 *
 * - A row in the `member` table makes them a member of a tenant, for good, unless the policy turns tenancy
 *   off.
 * - A roster entry on a roleable whose type has `group: true` makes them a member of it until the entry
 *   expires. The entry's role must exist, and must not suspend.
 *
 * The cache, the delegation rule and the SQL that expands groups all ask these functions.
 */
import type { Policy } from '../policy/types.js';

/** The part of a `CompiledPolicy` that is used here. That class imports this file, so it cannot be named. */
interface MembershipPolicy {
  readonly spec: Policy;
  joinsByEntry(ref: string): boolean;
}

/** The part of a role that membership depends on. Undefined stands for a role that no longer exists. */
type EntryRole = { readonly suspends: boolean } | undefined;

/** Whether the rows of the `member` table count. */
export function tenantsHaveMembers(policy: MembershipPolicy): boolean {
  return policy.spec.tenancy !== 'off';
}

/** Whether holding this role on a group makes someone a member of it. */
export function roleMakesMember(role: EntryRole): boolean {
  return role !== undefined && !role.suspends;
}

/**
 * Whether an entry of this role on this scope makes its holder a member of the scope, while the entry lasts.
 */
export function entryMakesMember(policy: MembershipPolicy, scope: string, role: EntryRole): boolean {
  return roleMakesMember(role) && policy.joinsByEntry(scope);
}
