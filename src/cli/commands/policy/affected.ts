import { covers } from '../../../engine/decide.js';
import type { CompiledPolicy } from '../../../engine/compiled-policy.js';
import { entryMakesMember } from '../../../engine/membership.js';
import { getOrAdd, groupBy, joinKey, assertDefined, unique } from '../../../model/collections.js';
import type { Methods } from '../../../model/methods.js';
import { TENANT, compareText, typeOf } from '../../../model/refs.js';
import type { Grant, Role, RosterEntry } from '../../../model/results.js';
import { RenameAliases } from '../../../write/renames/aliases.js';
import { readAll } from '../../pages.js';
import { compareAccess, scopeWith, type AccessChange } from './compare-roles.js';
import type { Comparison } from './compare.js';

export interface Holder {
  readonly assignable: string;
  readonly on: string;
  /** The group through which they hold it; null when they hold it themselves. */
  readonly via: string | null;
}

/** Something that is held, and whose meaning changes. */
export interface Affected {
  readonly kind: 'role' | 'stored role' | 'grant' | 'deny';
  readonly name: string;
  /** For a stored role. */
  readonly owner: string | null;
  /** For a deny: what it denies. Empty for a policy role, whose changes are listed with the roles. */
  readonly permissions: AccessChange[];
  readonly holders: Holder[];
}

/** Reads the store under the earlier policy, and finds who holds what the later one changes. */
export async function findAffected(
  rostra: Methods,
  before: CompiledPolicy,
  after: CompiledPolicy,
  { roles }: Comparison,
): Promise<Affected[]> {
  const entries = await readAll((page) => rostra.roster({}, page));
  const grants = await readAll((page) => rostra.grants({}, page));
  const holdersOf = expander(rostra, before, entries);
  const found: Affected[] = [];

  const changed = new Set(
    roles
      .filter(({ seedOf }) => seedOf === null)
      .map(({ name, settings }) => settings.find(({ setting }) => setting === 'name')?.before ?? name),
  );
  const visible = new Map<string, Promise<Role[]>>();
  for (const held of groupBy(entries, ({ role }) =>
    joinKey(String(role.readOnly), role.owner, role.name),
  ).values()) {
    const { role } = assertDefined(held[0]);
    const { name, owner } = role;
    if (role.readOnly) {
      if (changed.has(name))
        found.push({ kind: 'role', name, owner: null, permissions: [], holders: await holdersOf(held) });
      continue;
    }
    const others =
      role.includes.length === 0 ? [] : await getOrAdd(visible, owner, () => rostra.roles({ on: owner }));
    const permissions = compareStored(
      role,
      others.filter((each) => !each.readOnly && each.name !== name),
      before,
      after,
    );
    if (permissions.length > 0)
      found.push({ kind: 'stored role', name, owner, permissions, holders: await holdersOf(held) });
  }

  for (const held of groupBy(grants, ({ effect, permission }) => joinKey(effect, permission)).values()) {
    const { effect, permission: name } = assertDefined(held[0]);
    const permissions = compareGrant(name, before, after);
    const kind = effect === 'DENY' ? 'deny' : 'grant';
    if (permissions.length > 0)
      found.push({ kind, name, owner: null, permissions, holders: await holdersOf(held) });
  }
  return found;
}

function compareStored(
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
  const carried = (spec: Role): Role => {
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
  const placed = (policy: CompiledPolicy, specs: readonly Role[]) => {
    const scope = scopeWith(policy, role.owner, specs);
    return { scope, role: assertDefined(scope.ownRole(role.name)) };
  };
  const all = [role, ...others];
  return compareAccess(placed(before, all), placed(after, all.map(carried)), renamedPermissions);
}

function compareGrant(pattern: string, before: CompiledPolicy, after: CompiledPolicy): AccessChange[] {
  const { renamedPermissions } = after.spec;
  const covered = ({ catalogue }: CompiledPolicy): string[] =>
    catalogue.all.filter((each) => covers(pattern, each)).map(({ name }) => name);
  const was = new Set(covered(before).map((name) => renamedPermissions.get(name) ?? name));
  // A grant follows a rename. An alias is not stored data: it means what the later policy says.
  const carried = before.spec.aliases.has(pattern)
    ? []
    : covered(before).flatMap((name) => renamedPermissions.get(name) ?? []);
  const is = new Set([...covered(after), ...carried]);
  const access = (names: ReadonlySet<string>, name: string): string => (names.has(name) ? 'always' : 'never');
  return unique([...was, ...is])
    .filter((name) => was.has(name) !== is.has(name))
    .sort(compareText)
    .map((permission) => ({ permission, before: access(was, permission), after: access(is, permission) }));
}

/** Gives the holders of some entries or grants, with the members of those that are groups. */
function expander(rostra: Methods, policy: CompiledPolicy, entries: readonly RosterEntry[]) {
  const joined = groupBy(
    entries.filter(({ on, role }) => entryMakesMember(policy, on, role)),
    ({ on }) => on,
  );
  const tenants = new Map<string, Promise<{ ref: string }[]>>();
  const membersOf = async (ref: string): Promise<readonly { ref: string }[]> =>
    typeOf(ref) === TENANT && policy.isGroup(ref)
      ? getOrAdd(tenants, ref, () => readAll((page) => rostra.members({ tenant: ref }, page)))
      : (joined.get(ref) ?? []).map(({ assignable }) => assignable);

  return async (held: readonly (RosterEntry | Grant)[]): Promise<Holder[]> => {
    const holders: Holder[] = [];
    for (const {
      assignable: { ref },
      on,
    } of held) {
      const reached = new Set([ref]);
      for (const each of reached) {
        holders.push({ assignable: each, on, via: each === ref ? null : ref });
        for (const member of await membersOf(each)) reached.add(member.ref);
      }
    }
    return holders;
  };
}
