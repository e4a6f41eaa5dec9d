import { covers } from '../../../engine/decide.js';
import type { CompiledPolicy } from '../../../engine/compiled-policy.js';
import { entryMakesMember } from '../../../engine/membership.js';
import { assertDefined, getOrAdd, groupBy, joinKey, unique } from '../../../model/collections.js';
import type { Methods } from '../../../model/methods.js';
import { TENANT, compareText, typeOf } from '../../../model/refs.js';
import type { Grant, Role, RosterEntry } from '../../../model/results.js';
import { RenameAliases } from '../../../write/renames/aliases.js';
import { readAllPages } from '../../pages.js';
import { compareAccess, createScopeWithRoles, type AccessChange } from './compare-roles.js';
import type { Comparison } from './compare.js';

export interface Assignee {
  readonly assignable: string;
  readonly on: string;
  /** The group through which they have the assignment, or null if they have it directly. */
  readonly via: string | null;
}

/** A role or a grant that someone holds, and whose meaning differs in the later policy. */
export interface AffectedAssignment {
  readonly kind: 'role' | 'stored role' | 'grant' | 'deny';
  readonly name: string;
  /** The owner of a stored role. It is null for the other kinds. */
  readonly owner: string | null;
  /**
   * What changes. For a deny, these are changes in what it denies. The list is empty for a policy role, whose
   * changes are in `Comparison.roles`.
   */
  readonly permissions: AccessChange[];
  readonly holders: Assignee[];
}

/** Finds who holds the roles and grants that the later policy changes. `rostra` must use the earlier one. */
export async function findAffected(
  rostra: Methods,
  before: CompiledPolicy,
  after: CompiledPolicy,
  { roles }: Comparison,
): Promise<AffectedAssignment[]> {
  const entries = await readAllPages((page) => rostra.roster({}, page));
  const grants = await readAllPages((page) => rostra.grants({}, page));
  const listAssignees = createAssigneeLister(rostra, before, entries);
  const found: AffectedAssignment[] = [];

  const changed = new Set(
    roles
      .filter(({ seedOf }) => seedOf === null)
      .map(({ name, settings }) => settings.find(({ setting }) => setting === 'name')?.before ?? name),
  );
  const visible = new Map<string, Promise<Role[]>>();
  for (const assignments of groupBy(entries, ({ role }) =>
    joinKey(String(role.readOnly), role.owner, role.name),
  ).values()) {
    const { role } = assertDefined(assignments[0]);
    const { name, owner } = role;
    if (role.readOnly) {
      if (changed.has(name))
        found.push({
          kind: 'role',
          name,
          owner: null,
          permissions: [],
          holders: await listAssignees(assignments),
        });
      continue;
    }
    const others =
      role.includes.length === 0 ? [] : await getOrAdd(visible, owner, () => rostra.roles({ on: owner }));
    const permissions = compareStoredRole(
      role,
      others.filter((each) => !each.readOnly && each.name !== name),
      before,
      after,
    );
    if (permissions.length > 0)
      found.push({
        kind: 'stored role',
        name,
        owner,
        permissions,
        holders: await listAssignees(assignments),
      });
  }

  for (const assignments of groupBy(grants, ({ effect, permission }) =>
    joinKey(effect, permission),
  ).values()) {
    const { effect, permission: name } = assertDefined(assignments[0]);
    const permissions = compareGrant(name, before, after);
    const kind = effect === 'DENY' ? 'deny' : 'grant';
    if (permissions.length > 0)
      found.push({ kind, name, owner: null, permissions, holders: await listAssignees(assignments) });
  }
  return found;
}

function compareStoredRole(
  role: Role,
  others: readonly Role[],
  before: CompiledPolicy,
  after: CompiledPolicy,
): AccessChange[] {
  const { renamedPermissions, renamedRoles } = after.spec;
  const renameAliases = new RenameAliases(
    after,
    [...renamedPermissions].map(([from, to]) => ({ kind: 'PERMISSION', from, to })),
  );
  const renamed = (spec: Role): Role => {
    const copies = [...renamedPermissions].map(([from, to]) =>
      renameAliases.translateRules(spec, [from], to),
    );
    return {
      ...spec,
      includes: spec.includes.map((name) => renamedRoles.get(name) ?? name),
      allow: [...spec.allow, ...copies.flatMap(({ allow }) => allow)],
      forbid: [...spec.forbid, ...copies.flatMap(({ forbid }) => forbid)],
    };
  };
  const toScopedRole = (policy: CompiledPolicy, specs: readonly Role[]) => {
    const scope = createScopeWithRoles(policy, role.owner, specs);
    return { scope, role: assertDefined(scope.ownRole(role.name)) };
  };
  const all = [role, ...others];
  return compareAccess(toScopedRole(before, all), toScopedRole(after, all.map(renamed)), renamedPermissions);
}

function compareGrant(pattern: string, before: CompiledPolicy, after: CompiledPolicy): AccessChange[] {
  const { renamedPermissions } = after.spec;
  const covered = ({ catalogue }: CompiledPolicy): string[] =>
    catalogue.all.filter((each) => covers(pattern, each)).map(({ name }) => name);
  const was = new Set(covered(before).map((name) => renamedPermissions.get(name) ?? name));
  // A stored grant follows a renamed permission. A grant of an alias does not: an alias means whatever the
  // later policy says.
  const renamed = before.spec.aliases.has(pattern)
    ? []
    : covered(before).flatMap((name) => renamedPermissions.get(name) ?? []);
  const is = new Set([...covered(after), ...renamed]);
  const access = (names: ReadonlySet<string>, name: string): string => (names.has(name) ? 'always' : 'never');
  return unique([...was, ...is])
    .filter((name) => was.has(name) !== is.has(name))
    .sort(compareText)
    .map((permission) => ({ permission, before: access(was, permission), after: access(is, permission) }));
}

/** Returns a function that lists who holds the given entries or grants, including the members of groups. */
function createAssigneeLister(rostra: Methods, policy: CompiledPolicy, entries: readonly RosterEntry[]) {
  const entriesByGroup = groupBy(
    entries.filter(({ on, role }) => entryMakesMember(policy, on, role)),
    ({ on }) => on,
  );
  const tenants = new Map<string, Promise<{ ref: string }[]>>();
  const listMembers = async (ref: string): Promise<readonly { ref: string }[]> =>
    typeOf(ref) === TENANT && policy.isGroup(ref)
      ? getOrAdd(tenants, ref, () => readAllPages((page) => rostra.members({ tenant: ref }, page)))
      : (entriesByGroup.get(ref) ?? []).map(({ assignable }) => assignable);

  return async (assignments: readonly (RosterEntry | Grant)[]): Promise<Assignee[]> => {
    const holders: Assignee[] = [];
    for (const {
      assignable: { ref },
      on,
    } of assignments) {
      const reached = new Set([ref]);
      for (const each of reached) {
        holders.push({ assignable: each, on, via: each === ref ? null : ref });
        for (const member of await listMembers(each)) reached.add(member.ref);
      }
    }
    return holders;
  };
}
