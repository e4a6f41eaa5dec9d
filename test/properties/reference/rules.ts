import { directGroups, selfAndGroups } from './decide.js';
import { catalogue, chain, isGroup, isWithin, roleById, scopes, standsFor, tenantOf } from './state.js';
import { BUILT_IN, made, visible, type Held, type Role, type State } from './state.js';

export class Refusal extends Error {}

export function need(condition: unknown, code: string): asserts condition {
  if (!condition) throw new Refusal(code);
}

export function needScope(s: State, ref: string) {
  need(scopes(s).includes(ref), 'NOT_FOUND');
}

export function needRecipient(s: State, ref: string) {
  if (isGroup(s, ref)) needScope(s, ref);
}

export function tenancyProblem(s: State, { assignable, on }: Pick<Held, 'assignable' | 'on'>) {
  if (s.policy.tenancy !== 'strict' || on === 'global') return undefined;
  const tenants = s.members.filter((row) => row.assignable === assignable).map((row) => row.tenant);
  const own = isGroup(s, assignable) && tenantOf(s, assignable);
  if (own) tenants.push(own);
  if (!tenantOf(s, on)) return tenants.length > 0 ? 'ROLEABLE_NO_TENANT' : undefined;
  if (tenants.length === 0) return 'ASSIGNABLE_NO_TENANT';
  return tenants.some((tenant) => isWithin(s, on, tenant)) ? undefined : 'TENANT_MISMATCH';
}

/** Whether a name is declared on the scope or above, whatever the type's catalogue says. */
export function isDeclared(s: State, pattern: string, on: string) {
  const names = [...BUILT_IN, ...visible(s, s.permissions, on).flatMap(made)];
  return pattern.endsWith('*') || standsFor(s, pattern).every((name) => names.includes(name));
}

export function needPattern(s: State, pattern: string, on: string) {
  const names = catalogue(s, on);
  need(
    pattern.endsWith('*')
      ? names.some((name) => name.startsWith(pattern.slice(0, -1)))
      : standsFor(s, pattern).every((name) => names.includes(name)),
    'NOT_FOUND',
  );
}

export function included(s: State, role: Role) {
  const found = new Set(role.includes);
  for (const id of found) for (const next of roleById(s, id).includes) found.add(next);
  return [...found].map((id) => roleById(s, id));
}

/** What could not have been made where it is. */
export function misplaced(s: State) {
  const sees = (on: string, id: number) => chain(s, on).includes(roleById(s, id).owner);
  return [
    ...s.entries.filter((entry) => tenancyProblem(s, entry) || !sees(entry.on, entry.role)),
    ...s.grants.filter((grant) => tenancyProblem(s, grant) || !isDeclared(s, grant.permission, grant.on)),
    ...s.roles.filter(
      (role) =>
        !role.includes.every((id) => sees(role.owner, id)) ||
        ![...role.allow, ...role.forbid].every((rule) => isDeclared(s, rule.permission, role.owner)),
    ),
  ];
}

/** The places where a role has lost a holder that it had to keep. */
export function lostHolders(before: State, after: State) {
  const count = (s: State, role: number, on: string) =>
    s.entries.filter((entry) => entry.role === role && entry.on === on && entry.until === Infinity).length;
  return before.entries.filter(({ role, on }) => {
    if (!roleById(after, role) || !scopes(after).includes(on)) return false;
    return count(after, role, on) < Math.min(count(before, role, on), roleById(after, role).minHolders);
  });
}

export function needNoCycle(s: State) {
  for (const ref of Object.keys(s.nodes)) {
    need(!directGroups(s, ref).some((group) => selfAndGroups(s, group).has(ref)), 'CONFLICT');
  }
  for (const role of s.roles) need(!included(s, role).includes(role), 'CONFLICT');
}
