import { ensure, requirePattern, requireScope } from './rules.js';
import { addRoles, isTenant, isWithin, expandCrud, roleNamed, toRules, typeOf, visible } from './state.js';
import type { Role, Rule, State } from './state.js';
import { drop } from './write-assignments.js';

const same = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();

export const isRoleVisible = (s: State, name: string, on: string, except?: Role) =>
  visible(s, s.roles, on).some((role) => role !== except && same(role.name, name));

function requireStored<Thing extends { name: string; owner: string; readOnly: boolean }>(
  things: Thing[],
  input: any,
) {
  const thing = things.find(({ name, owner }) => name === input.name && owner === input.owner);
  ensure(thing && !thing.readOnly, 'NOT_FOUND');
  return thing;
}

export function createRole(s: State, input: any) {
  requireScope(s, input.owner);
  ensure(!isRoleVisible(s, input.name, input.owner), 'CONFLICT');
  addRoles(s, input.owner, { [input.name]: {} });
  updateRole(s, input);
}

export function updateRole(s: State, { name, owner, newName, includes, allow, forbid, ...plain }: any) {
  const role = requireStored(s.roles, { name, owner });
  for (const rule of [...toRules(allow), ...toRules(forbid)]) requirePattern(s, rule.permission, owner);
  if (allow) role.allow = toRules(allow);
  if (forbid) role.forbid = toRules(forbid);
  if (includes) {
    role.includes = includes.map((name: string) => roleNamed(s, name, owner)?.id);
    ensure(role.includes.every(Boolean), 'NOT_FOUND');
  }
  if (newName && newName !== name) {
    ensure(!isRoleVisible(s, newName, owner, role), 'CONFLICT');
    role.name = newName;
  }
  Object.assign(role, plain);
  const assignedTypes = s.entries.filter((entry) => entry.role === role.id).map((entry) => typeOf(entry.on));
  ensure(
    assignedTypes.every((type) => role.types?.includes(type) ?? true),
    'CONFLICT',
  );
  ensure(!(role.bypass && role.suspends), 'BAD_USER_INPUT');
}

export function changeRules(s: State, input: any) {
  const role = requireStored(s.roles, input);
  const [allow, forbid] = [toRules(input.allow), toRules(input.forbid)];
  const added = [...allow, ...forbid].map((rule) => rule.permission);
  for (const pattern of added) requirePattern(s, pattern, role.owner);
  const stays = (rule: Rule) => ![...added, ...(input.remove ?? [])].includes(rule.permission);
  role.allow = [...role.allow.filter(stays), ...allow];
  role.forbid = [...role.forbid.filter(stays), ...forbid];
}

export function resetRole(s: State, input: any) {
  Object.assign(requireStored(s.roles, input), { allow: [], forbid: [], includes: [] });
}

export function dropRole(s: State, role: Role) {
  s.roles = s.roles.filter((other) => other !== role);
  for (const other of s.roles) other.includes = other.includes.filter((id) => id !== role.id);
  drop(s, (row) => row.role === role.id);
}

export function deleteRole(s: State, input: any) {
  dropRole(s, requireStored(s.roles, input));
}

const listNames = (permission: { name: string; crud?: boolean }) => [
  permission.name,
  ...expandCrud(permission),
];

function requireFreeName(s: State, wanted: any, except?: object) {
  const others = visible(s, s.permissions, wanted.owner).filter((other) => other !== except);
  const taken = [...others.flatMap(listNames), ...Object.keys(s.policy.aliases)];
  ensure(!listNames(wanted).some((name) => taken.some((other) => same(name, other))), 'CONFLICT');
}

export function createPermission(s: State, { name, owner, crud = false }: any) {
  requireScope(s, owner);
  ensure(owner === 'global' || isTenant(owner), 'BAD_USER_INPUT');
  requireFreeName(s, { name, owner, crud });
  s.permissions.push({ name, owner, crud, readOnly: false });
}

/**
 * Rewrites the rules and grants that name a permission. The original is kept too if an inner permission has
 * the same name. A forbid or deny is also kept if an outer permission has that name.
 */
function rewrite(s: State, old: any, change: (rule: any) => any[]) {
  const each = (rules: any[], on: string, restricts: boolean) =>
    rules.flatMap((rule) => {
      if (!listNames(old).includes(rule.permission) || !isWithin(s, on, old.owner)) return [rule];
      const sameNamed = visible(s, s.permissions, on).filter(({ name }) => name === old.name);
      const stays = sameNamed.some(({ owner }) => restricts || isWithin(s, owner, old.owner));
      return [...(stays ? [rule] : []), ...change(rule)];
    });
  s.grants = s.grants.flatMap((grant) => each([grant], grant.on, grant.effect === 'DENY'));
  for (const role of s.roles) {
    [role.allow, role.forbid] = [each(role.allow, role.owner, false), each(role.forbid, role.owner, true)];
  }
}

export function updatePermission(s: State, input: any) {
  const permission = requireStored(s.permissions, input);
  const old = { ...permission };
  if (!input.newName || input.newName === old.name) return;
  requireFreeName(s, { ...old, name: input.newName }, permission);
  ensure(
    !s.permissions.some(
      ({ name, owner }) => same(name, input.newName) && owner !== old.owner && isWithin(s, owner, old.owner),
    ),
    'CONFLICT',
  );
  permission.name = input.newName;
  rewrite(s, old, (rule) => [{ ...rule, permission: rule.permission.replace(old.name, input.newName) }]);
}

export function deletePermission(s: State, input: any) {
  const permission = requireStored(s.permissions, input);
  s.permissions = s.permissions.filter((other) => other !== permission);
  rewrite(s, permission, () => []);
}
