import { need, needPattern, needRecipient, needScope, tenancyProblem } from './rules.js';
import { isWithin, roleById, roleNamed, specOf, typeOf, type Held, type State } from './state.js';

const untilOf = (expiresAt?: string | null) => (expiresAt ? Date.parse(expiresAt) : Infinity);
const samePair = (a: Held, b: any) => a.assignable === b.assignable && a.on === b.on;

function find(s: State, name: string, on: string) {
  const role = roleNamed(s, name, on);
  need(role, 'NOT_FOUND');
  return role;
}

function needPlace(s: State, pair: Held) {
  needScope(s, pair.on);
  needRecipient(s, pair.assignable);
  const problem = tenancyProblem(s, pair);
  need(!problem, problem!);
}

export function drop(s: State, goes: (row: any) => boolean) {
  s.entries = s.entries.filter((row) => !goes(row));
  s.grants = s.grants.filter((row) => !goes(row));
}

export function assignRole(s: State, input: any) {
  const { assignable, on } = input;
  const name = input.role ?? specOf(s, on).defaultRole;
  need(name, 'BAD_USER_INPUT');
  const role = find(s, name, on);
  need(role.types?.includes(typeOf(on)) ?? true, 'ROLE_NOT_ASSIGNABLE');
  needPlace(s, input);
  const replaces = specOf(s, on).assignment === 'replace';
  s.entries = s.entries.filter((entry) => !(samePair(entry, input) && (replaces || entry.role === role.id)));
  s.entries.push({ assignable, on, role: role.id, until: input.until ?? untilOf(input.expiresAt) });
}

/** The entries that a name picks out. A holder of a role whose name an outer one took is still found. */
function entriesNamed(s: State, pair: any, name?: string) {
  needScope(s, pair.on);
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
  need(gone.length > 0, 'NOT_FOUND');
  drop(s, (row) => gone.includes(row));
  const until = 'expiresAt' in input ? untilOf(input.expiresAt) : Math.max(...gone.map((row) => row.until));
  assignRole(s, { ...input, role: input.to, until });
}

export function syncRoles(s: State, input: any) {
  const held = entriesNamed(s, input);
  const wanted = [...new Set<string>(input.roles)].map((name) => find(s, name, input.on));
  need(wanted.length < 2 || specOf(s, input.on).assignment !== 'replace', 'BAD_USER_INPUT');
  drop(s, (row) => held.includes(row) && !wanted.some((role) => role.id === row.role));
  for (const role of wanted) {
    if (!held.some((entry) => entry.role === role.id)) assignRole(s, { ...input, role: role.name });
  }
}

export function clearTenantRoster(s: State, { tenant, keep = [] }: any) {
  needScope(s, tenant);
  for (const name of keep) find(s, name, tenant);
  drop(s, (row) => row.role && isWithin(s, row.on, tenant) && !keep.includes(roleById(s, row.role).name));
}

export function grantPermission(s: State, input: any) {
  const { assignable, on, permission, when, effect = 'ALLOW' } = input;
  needPattern(s, permission, on);
  needPlace(s, input);
  revokePermission(s, input);
  s.grants.push({ assignable, on, permission, when, effect, until: untilOf(input.expiresAt) });
}

export function revokePermission(s: State, input: any) {
  needScope(s, input.on);
  if (!s.grants.some((row) => samePair(row, input) && row.permission === input.permission)) {
    needPattern(s, input.permission, input.on);
  }
  drop(s, (row) => samePair(row, input) && row.permission === input.permission);
}

export function resetAssignable(s: State, { ref, within = 'global', roles = true, grants = true }: any) {
  needScope(s, within);
  drop(s, (row) => row.assignable === ref && isWithin(s, row.on, within) && (row.role ? roles : grants));
}

export function updateAssignable(s: State, { ref, attributes }: any) {
  need(ref !== 'global', 'BAD_USER_INPUT');
  s.attributes[ref] = attributes;
}

export function addMember(s: State, { tenant, assignable, role }: any) {
  needScope(s, tenant);
  needRecipient(s, assignable);
  const isNew = !s.members.some((row) => row.tenant === tenant && row.assignable === assignable);
  if (isNew) s.members.push({ tenant, assignable });
  if (role ?? (isNew && specOf(s, tenant).defaultRole)) assignRole(s, { assignable, on: tenant, role });
}

export function removeMember(s: State, { tenant, assignable }: any) {
  resetAssignable(s, { ref: assignable, within: tenant });
  s.members = s.members.filter((row) => !(row.assignable === assignable && isWithin(s, row.tenant, tenant)));
}
