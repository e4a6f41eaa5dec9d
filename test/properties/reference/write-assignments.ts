import { ensure, requirePattern, requireRecipient, requireScope, findTenancyViolation } from './rules.js';
import { isWithin, roleById, roleNamed, getTypeSpec, typeOf, type Assignment, type State } from './state.js';

const parseExpiry = (expiresAt?: string | null) => (expiresAt ? Date.parse(expiresAt) : Infinity);
const samePair = (a: Assignment, b: any) => a.assignable === b.assignable && a.on === b.on;

function find(s: State, name: string, on: string) {
  const role = roleNamed(s, name, on);
  ensure(role, 'NOT_FOUND');
  return role;
}

function requireValidPair(s: State, pair: Assignment) {
  requireScope(s, pair.on);
  requireRecipient(s, pair.assignable);
  const problem = findTenancyViolation(s, pair);
  ensure(!problem, problem!);
}

export function drop(s: State, goes: (row: any) => boolean) {
  s.entries = s.entries.filter((row) => !goes(row));
  s.grants = s.grants.filter((row) => !goes(row));
}

export function assignRole(s: State, input: any) {
  const { assignable, on } = input;
  const name = input.role ?? getTypeSpec(s, on).defaultRole;
  ensure(name, 'BAD_USER_INPUT');
  const role = find(s, name, on);
  ensure(role.types?.includes(typeOf(on)) ?? true, 'ROLE_NOT_ASSIGNABLE');
  requireValidPair(s, input);
  const replaces = getTypeSpec(s, on).assignment === 'replace';
  s.entries = s.entries.filter((entry) => !(samePair(entry, input) && (replaces || entry.role === role.id)));
  s.entries.push({ assignable, on, role: role.id, until: input.until ?? parseExpiry(input.expiresAt) });
}

/** Returns the pair's entries for a role name, including those of a role that an outer one now hides. */
function entriesNamed(s: State, pair: any, name?: string) {
  requireScope(s, pair.on);
  if (name) find(s, name, pair.on);
  return s.entries.filter(
    (entry) => samePair(entry, pair) && (!name || roleById(s, entry.role).name === name),
  );
}

export function revokeRole(s: State, input: any) {
  const gone = entriesNamed(s, input, input.role);
  drop(s, (row) => gone.includes(row));
}

export function changeRole(s: State, input: any) {
  const gone = entriesNamed(s, input, input.from);
  ensure(gone.length > 0, 'NOT_FOUND');
  drop(s, (row) => gone.includes(row));
  const until =
    'expiresAt' in input ? parseExpiry(input.expiresAt) : Math.max(...gone.map((row) => row.until));
  assignRole(s, { ...input, role: input.to, until });
}

export function syncRoles(s: State, input: any) {
  const held = entriesNamed(s, input);
  const wanted = [...new Set<string>(input.roles)].map((name) => find(s, name, input.on));
  ensure(wanted.length < 2 || getTypeSpec(s, input.on).assignment !== 'replace', 'BAD_USER_INPUT');
  drop(s, (row) => held.includes(row) && !wanted.some((role) => role.id === row.role));
  for (const role of wanted) {
    if (!held.some((entry) => entry.role === role.id)) assignRole(s, { ...input, role: role.name });
  }
}

export function clearTenantRoster(s: State, { tenant, keep = [] }: any) {
  requireScope(s, tenant);
  for (const name of keep) find(s, name, tenant);
  drop(s, (row) => row.role && isWithin(s, row.on, tenant) && !keep.includes(roleById(s, row.role).name));
}

export function grantPermission(s: State, input: any) {
  const { assignable, on, permission, when, effect = 'ALLOW' } = input;
  requirePattern(s, permission, on);
  requireValidPair(s, input);
  revokePermission(s, input);
  s.grants.push({ assignable, on, permission, when, effect, until: parseExpiry(input.expiresAt) });
}

export function revokePermission(s: State, input: any) {
  requireScope(s, input.on);
  if (!s.grants.some((row) => samePair(row, input) && row.permission === input.permission)) {
    requirePattern(s, input.permission, input.on);
  }
  drop(s, (row) => samePair(row, input) && row.permission === input.permission);
}

export function resetAssignable(s: State, { ref, within = 'global', roles = true, grants = true }: any) {
  requireScope(s, within);
  drop(s, (row) => row.assignable === ref && isWithin(s, row.on, within) && (row.role ? roles : grants));
}

export function updateAssignable(s: State, { ref, attributes }: any) {
  ensure(ref !== 'global', 'BAD_USER_INPUT');
  s.attributes[ref] = attributes;
}

export function addMember(s: State, { tenant, assignable, role }: any) {
  requireScope(s, tenant);
  requireRecipient(s, assignable);
  const isNew = !s.members.some((row) => row.tenant === tenant && row.assignable === assignable);
  if (isNew) s.members.push({ tenant, assignable });
  if (role ?? (isNew && getTypeSpec(s, tenant).defaultRole)) assignRole(s, { assignable, on: tenant, role });
}

export function removeMember(s: State, { tenant, assignable }: any) {
  resetAssignable(s, { ref: assignable, within: tenant });
  s.members = s.members.filter((row) => !(row.assignable === assignable && isWithin(s, row.tenant, tenant)));
}
