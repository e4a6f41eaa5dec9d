import {
  isSuspended,
  isAllowed,
  evaluatePermission,
  selfAndGroups,
  collectAssignments,
  type EffectiveAssignments,
} from './decide.js';
import {
  WORST_CASE,
  hasBypass,
  listInstants,
  highestLevel,
  representativePermissions,
} from './escalation.js';
import { listIncludedRoles } from './rules.js';
import {
  BUILT_IN,
  stateAt,
  isGroup,
  isTenant,
  roleById,
  scopes,
  getTypeSpec,
  specificity,
  subtree,
} from './state.js';
import { chain, type Role, type State } from './state.js';
import { splitCall, type Call } from './write.js';

/** Returns the widest scopes that a call names. */
function listTargetScopes(s: State, method: string, item: any): string[] {
  if (method === 'updateAssignable') return ['global'];
  if (/^create(Tenant|Roleable)/.test(method))
    return [getTypeSpec(s, item.ref).selfService ? item.parent : 'global'];
  if (item.parent) return [item.parent, s.nodes[item.ref]!.parent];
  return [item.on ?? item.within ?? item.tenant ?? item.owner ?? item.ref];
}

/**
 * Returns whether the delegation rule must permit a call whose data is valid. That is so if, on every scope
 * that the call affects and at all times, the actor has the built-in permissions and everything that the
 * affected roles and grants name, and nobody affected has a higher level. False means only that it is not
 * certain.
 */
export function isClearlyPermitted(before: State, after: State, call: Call, people: string[]) {
  const actor = call.as!;
  const [method, items] = splitCall(call);
  const moments = listInstants(before).map((now) => stateAt(before, now));
  const actorAssignments = scopes(before).map((on) => {
    const each = moments.map((s) => collectAssignments(s, actor, on));
    const size = (held?: EffectiveAssignments) => held && held.roles.length + held.grants.length;
    return {
      above: chain(before, on),
      distinct: each.filter((held, index) => size(held) !== size(each[index - 1])),
    };
  });
  const throughout = (top: string, test: (held: EffectiveAssignments) => boolean) =>
    actorAssignments.every(({ above, distinct }) => !above.includes(top) || distinct.every(test));
  if (throughout('global', hasBypass)) return true;

  const names = [...BUILT_IN, ...representativePermissions(before, after)];
  const holds = (patterns: string[], level: number, top: string) => {
    const covers = (name: string) =>
      patterns.some((pattern) => [before, after].some((s) => specificity(s, pattern, name) >= 0));
    const needed = names.filter(covers);
    return throughout(top, (held) => {
      return (
        !isSuspended(held) &&
        highestLevel(held) >= level &&
        needed.every((name) => isAllowed(evaluatePermission(before, held, name, WORST_CASE)))
      );
    });
  };
  const holdsRole = (s: State, role: Role, on: string) => {
    const patterns = [role, ...listIncludedRoles(s, role)].flatMap(({ allow }) =>
      allow.map((rule) => rule.permission),
    );
    return !role.bypass && !role.suspends && holds(patterns, role.level, on);
  };
  const outranks = (target: string, top: string) =>
    people
      .filter((person) => selfAndGroups(before, person).has(target))
      .every((person) =>
        subtree(before, top).every(
          (on) =>
            highestLevel(collectAssignments(before, person, on)) <=
            highestLevel(collectAssignments(before, actor, on)),
        ),
      );
  const holdsRow = (s: State, row: any, on = row.on) =>
    outranks(row.assignable, on) &&
    (row.role ? holdsRole(s, roleById(s, row.role), on) : holds([row.permission], 0, on));
  const holdsGroup = (member: string, group: string) =>
    outranks(member, 'global') &&
    [...before.entries, ...before.grants]
      .filter((row) => selfAndGroups(before, group).has(row.assignable))
      .every((row) => holdsRow(before, row));

  /** Returns the items of a list that only one of the two states has, and those that the call names again. */
  const touched = (list: 'entries' | 'grants' | 'members' | 'roles' | 'permissions') =>
    [before, after].flatMap((s, side) => {
      const others = new Set([after, before][side]![list].map((row) => JSON.stringify(row)));
      const isNamed = (row: any) =>
        items.some((item) =>
          row.name
            ? row.name === item.name && row.owner === item.owner
            : row.assignable === item.assignable && (row.on ?? row.tenant) === (item.on ?? item.tenant),
        );
      return (s[list] as any[])
        .filter((row) => !others.has(JSON.stringify(row)) || isNamed(row))
        .map((row) => ({ s, row }));
    });

  const tops = items.flatMap((item) => listTargetScopes(before, method, item));
  const groups = items.map((item) => item.assignable).filter((ref) => ref && isGroup(before, ref));
  if (![...tops, ...groups].every((top) => scopes(before).includes(top) && holds(BUILT_IN, 0, top)))
    return false;
  if (/^create(Tenant|Roleable)/.test(method)) return true;
  // What has already expired leaves no trace in the reference.
  if (items.some((item) => Date.parse(item.expiresAt) <= before.now)) return false;

  const moved = items.filter((item) => item.parent || /^delete(Tenant|Roleable)/.test(method));
  const sameNamed = (role: Role) =>
    before.roles.filter(({ name }) => name.toLowerCase() === role.name.toLowerCase());
  return (
    moved.every(({ ref, parent = 'global' }) => {
      const [old, next] = [chain(before, ref).slice(1), chain(before, parent)];
      const passed = (row: any) => old.includes(row.on) !== next.includes(row.on);
      const rows = [...before.entries, ...before.grants].filter(passed);
      return rows.every(
        (row: any) =>
          (method.startsWith('delete') && row.role && !roleById(before, row.role).suspends) ||
          holdsRow(before, row, ref),
      );
    }) &&
    [...touched('entries'), ...touched('grants')].every(
      ({ s, row }) =>
        holdsRow(s, row) &&
        (!row.role || !isGroup(s, row.on) || isTenant(row.on) || holdsGroup(row.assignable, row.on)),
    ) &&
    touched('members').every(({ row }) => holdsGroup(row.assignable, row.tenant)) &&
    touched('permissions').every(({ row }) => holds([row.name], 0, row.owner)) &&
    touched('roles').every(({ s, row }) => {
      const users = before.roles.filter(
        (role) => role.id === row.id || listIncludedRoles(before, role).some(({ id }) => id === row.id),
      );
      return (
        holdsRole(s, row, row.owner) &&
        [...users, ...sameNamed(row)].every((role) => holdsRole(before, role, role.owner)) &&
        before.entries.every(
          (entry) => !users.some(({ id }) => id === entry.role) || outranks(entry.assignable, entry.on),
        )
      );
    })
  );
}
