import { directGroups, selfAndGroups } from './decide.js';
import { catalogue, chain, isGroup, isWithin, roleById, scopes, expandName, findTenant } from './state.js';
import { BUILT_IN, expandCrud, visible, type Assignment, type Role, type State } from './state.js';

/** The model's refusal of a write. Its message is the error code that Rostra should give. */
export class WriteError extends Error {}

export function ensure(condition: unknown, code: string): asserts condition {
  if (!condition) throw new WriteError(code);
}

export function requireScope(s: State, ref: string) {
  ensure(scopes(s).includes(ref), 'NOT_FOUND');
}

export function requireRecipient(s: State, ref: string) {
  if (isGroup(s, ref)) requireScope(s, ref);
}

export function findTenancyViolation(s: State, { assignable, on }: Pick<Assignment, 'assignable' | 'on'>) {
  if (s.policy.tenancy !== 'strict' || on === 'global') return undefined;
  const tenants = s.members.filter((row) => row.assignable === assignable).map((row) => row.tenant);
  const own = isGroup(s, assignable) && findTenant(s, assignable);
  if (own) tenants.push(own);
  if (!findTenant(s, on)) return tenants.length > 0 ? 'ROLEABLE_NO_TENANT' : undefined;
  if (tenants.length === 0) return 'ASSIGNABLE_NO_TENANT';
  return tenants.some((tenant) => isWithin(s, on, tenant)) ? undefined : 'TENANT_MISMATCH';
}

/** Returns whether a name is declared on the scope or above it, even if the scope's type leaves it out. */
export function isDeclared(s: State, pattern: string, on: string) {
  const names = [...BUILT_IN, ...visible(s, s.permissions, on).flatMap(expandCrud)];
  return pattern.endsWith('*') || expandName(s, pattern).every((name) => names.includes(name));
}

export function requirePattern(s: State, pattern: string, on: string) {
  const names = catalogue(s, on);
  ensure(
    pattern.endsWith('*')
      ? names.some((name) => name.startsWith(pattern.slice(0, -1)))
      : expandName(s, pattern).every((name) => names.includes(name)),
    'NOT_FOUND',
  );
}

export function listIncludedRoles(s: State, role: Role) {
  const found = new Set(role.includes);
  for (const id of found) for (const next of roleById(s, id).includes) found.add(next);
  return [...found].map((id) => roleById(s, id));
}

/** Returns the entries, grants and roles that could not be created where they now are. */
export function findInvalidRows(s: State) {
  const sees = (on: string, id: number) => chain(s, on).includes(roleById(s, id).owner);
  return [
    ...s.entries.filter((entry) => findTenancyViolation(s, entry) || !sees(entry.on, entry.role)),
    ...s.grants.filter(
      (grant) => findTenancyViolation(s, grant) || !isDeclared(s, grant.permission, grant.on),
    ),
    ...s.roles.filter(
      (role) =>
        !role.includes.every((id) => sees(role.owner, id)) ||
        ![...role.allow, ...role.forbid].every((rule) => isDeclared(s, rule.permission, role.owner)),
    ),
  ];
}

/** Returns the entries of each role that has fallen below its `minHolders` on their scope. */
export function findLastHolderViolations(before: State, after: State) {
  const count = (s: State, role: number, on: string) =>
    s.entries.filter((entry) => entry.role === role && entry.on === on && entry.until === Infinity).length;
  return before.entries.filter(({ role, on }) => {
    if (!roleById(after, role) || !scopes(after).includes(on)) return false;
    return count(after, role, on) < Math.min(count(before, role, on), roleById(after, role).minHolders);
  });
}

export function requireNoCycle(s: State) {
  for (const ref of Object.keys(s.nodes)) {
    ensure(!directGroups(s, ref).some((group) => selfAndGroups(s, group).has(ref)), 'CONFLICT');
  }
  for (const role of s.roles) ensure(!listIncludedRoles(s, role).includes(role), 'CONFLICT');
}
