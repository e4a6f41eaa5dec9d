import type { DefinedRole } from '../engine/defined-role.js';
import {
  FOREVER,
  markOf,
  type EntryRecord,
  type GrantRecord,
  type HolderRecord,
  type Membership,
  type ScopeRecord,
} from '../engine/records.js';
import type { Rulebook } from '../engine/rulebook.js';
import { getOrAdd, groupBy } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import type { Effect } from '../model/results.js';
import type { PermissionSpec } from '../policy/types.js';
import type { PermissionRow, RoleRow } from './entities.js';

export type RoleJson = Omit<RoleRow, 'minHolders'> & { min_holders: number };

export type ScopeJson = [
  ref: string,
  uid: string,
  path: string[],
  attributes: JsonObject,
  slug: string | null,
  name: string | null,
  roles: RoleJson[] | null,
  permissions: PermissionRow[] | null,
];

export type HolderJson = [
  ref: string,
  attributes: JsonObject | null,
  tenants: string[] | null,
  entries: [on: string, role: string, until: number | null, suspends: boolean | null][] | null,
  grants:
    [on: string, permission: string, effect: Effect, when: string | null, until: number | null][] | null,
];

/** Most records have no attributes, grants, roles or permissions, and share these. */
const NONE: ReadonlyMap<never, never> = new Map<never, never>();
const NO_ATTRIBUTES: JsonObject = Object.freeze({});

export function decodeRole(
  rulebook: Rulebook,
  { id, owner, folded, min_holders, ...spec }: RoleJson,
): DefinedRole {
  return rulebook.defineRole(id, owner, { ...spec, minHolders: min_holders });
}

export function decodePermission({ name, crud, title, description }: PermissionRow): PermissionSpec {
  return { name, crud, title, description };
}

export function decodeScope(rulebook: Rulebook, json: ScopeJson): ScopeRecord {
  const [ref, uid, path, attributes, slug, name, roles, permissions] = json;
  return {
    ref,
    uid,
    path,
    attributes: Object.keys(attributes).length > 0 ? attributes : NO_ATTRIBUTES,
    slug,
    name,
    roles: roles ? new Map(roles.map((role) => [role.id, decodeRole(rulebook, role)])) : NONE,
    permissions: permissions ? new Map(permissions.map((row) => [row.folded, decodePermission(row)])) : NONE,
  };
}

export function decodeHolder(
  rulebook: Rulebook,
  [ref, attributes, tenants, entries, grants]: HolderJson,
  lists: Map<string, readonly Membership[]>,
): HolderRecord {
  const memberships: Membership[] = [];
  if (rulebook.policy.tenancy !== 'off')
    for (const group of tenants ?? []) memberships.push({ group, until: FOREVER });
  const entryRecords = entries?.map(([on, role, until, storedSuspends]): EntryRecord => {
    // Undefined for a role that the policy lacks, which gives nothing.
    const known = rulebook.roles.get(role);
    const suspends = storedSuspends ?? known?.suspends;
    if (suspends === false && rulebook.joinsByEntry(on))
      memberships.push({ group: on, until: until ?? FOREVER });
    return { on, role: known?.id ?? role, suspends: suspends ?? false, until: until ?? FOREVER };
  });
  const grantRecords = grants?.map(([on, permission, effect, when, until]): GrantRecord => ({
    on,
    permission,
    effect,
    when,
    until: until ?? FOREVER,
  }));
  let marks = 0;
  for (const [on] of [...(entries ?? []), ...(grants ?? [])]) marks |= markOf(on);
  return {
    ref,
    attributes: attributes ?? NO_ATTRIBUTES,
    entries: entryRecords ? groupBy(entryRecords, ({ on }) => on) : NONE,
    grants: grantRecords ? groupBy(grantRecords, ({ on }) => on) : NONE,
    marks,
    memberships: shared(memberships, lists),
    outdated: undefined,
  };
}

/** The members of one tenant and nothing else share a list: less memory, and less of it to fetch for each check. */
function shared(memberships: Membership[], lists: Map<string, readonly Membership[]>): readonly Membership[] {
  const [first, second] = memberships;
  if (second !== undefined || (first && first.until !== FOREVER)) return memberships;
  return getOrAdd(lists, first?.group ?? '', () => memberships);
}
