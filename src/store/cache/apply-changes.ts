import type { ScopeRecord } from '../../engine/records.js';
import { getOrAdd } from '../../model/collections.js';
import { decodePermission, decodeRole, type PermissionJson, type RoleJson } from './decode.js';
import type { RecordSet } from './record-set.js';
import type { Patches } from './load.js';

const MAX_OUTDATED_SCOPES = 64;

/**
 * Drops or corrects each record that the feed names. If `changes` is null, or one is of an unknown kind, it
 * drops all records. A change is a kind and one or two keys, separated by tabs: see migration 002.
 */
export function applyChanges(
  records: RecordSet,
  changes: readonly string[] | null,
  patches: Patches = {},
): void {
  if (changes === null) return records.clear();
  if (changes.length === 0) return;
  const { scopes, holders, apiKeys, slugs } = records.maps;
  const definitions = new Map<string, string[]>();
  for (const change of changes) {
    const [kind, key = '', part = ''] = change.split('\t');
    if (kind === 'held') markOutdated(records, key, part);
    else if (kind === 'holder') holders.delete(key);
    else if (kind === 'scope') scopes.delete(key);
    else if (kind === 'slug') slugs.delete(key);
    else if (kind === 'key') apiKeys.delete(key);
    else if (kind === 'role' || kind === 'permission') getOrAdd(definitions, key, () => []).push(change);
    else return records.clear();
    if (kind === 'scope' || kind === 'role' || kind === 'permission') records.invalidateLinks();
  }
  for (const [owner, changed] of definitions) {
    const record = scopes.get(owner)?.record;
    if (record && changed.every((change) => change in patches)) {
      scopes.set(owner, { record: patchDefinitions(records, record, changed, patches) });
    } else {
      scopes.delete(owner);
    }
  }
}

/**
 * Marks a holder as out of date on one scope. The rest of its record stays usable, so a write in one tenant
 * costs the checks in another nothing. An entry on a group may change the holder's memberships, so then the
 * whole record is dropped.
 */
function markOutdated({ maps: { holders }, policy }: RecordSet, ref: string, scope: string): void {
  const holder = holders.get(ref);
  if (holder === undefined) return;
  const outdated = new Set(holder.outdated).add(scope);
  if (policy.joinsByEntry(scope) || outdated.size > MAX_OUTDATED_SCOPES) holders.delete(ref);
  else holders.set(ref, { ...holder, outdated });
}

/**
 * Returns the scope's record with its changed roles and permissions replaced. A tenant may own thousands of
 * them, so loading them all again after each change would take quadratic time.
 */
function patchDefinitions(
  { policy }: RecordSet,
  record: ScopeRecord,
  changed: readonly string[],
  patches: Patches,
): ScopeRecord {
  const patch = <Row, Value>(kind: string, map: ReadonlyMap<string, Value>, decode: (row: Row) => Value) => {
    const own = changed.filter((change) => change.startsWith(kind));
    if (own.length === 0) return map;
    const copy = new Map(map);
    for (const change of own) {
      const key = change.slice(change.lastIndexOf('\t') + 1);
      const row = patches[change];
      if (row) copy.set(key, decode(row as Row));
      else copy.delete(key);
    }
    return copy;
  };
  return {
    ...record,
    roles: patch('role', record.roles, (row: RoleJson) => decodeRole(policy, row)),
    permissions: patch('permission', record.permissions, (row: PermissionJson) => decodePermission(row)),
  };
}
